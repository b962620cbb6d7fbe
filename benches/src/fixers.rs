//! Python's syntax trees, as `lib2to3` builds them.

use termatch::Term;

/// A node, with the number of its type.
#[derive(Term)]
pub enum Py {
    /// A token and its text.
    Leaf(u16, String),
    /// A rule of the grammar and its children.
    Node(u16, Vec<Py>),
}

/// Some parsed files, and what `lib2to3` found in them.
pub struct Corpus {
    trees: Vec<Py>,
    /// For each node, children first, the patterns that match it.
    pub expected: Vec<Vec<usize>>,
    /// The time that `lib2to3`'s matcher took.
    pub seconds: f64,
}

impl Corpus {
    /// Parses so many files of the installed Python's standard library.
    pub fn load(files: usize) -> Option<Self> {
        let dump = crate::peers::python(
            "lib2to3",
            "fixers.py",
            &["trees".as_ref(), files.to_string().as_ref()],
        )?;
        let (lines, seconds) = dump.trim_end().rsplit_once('\n')?;
        let mut corpus = Self {
            trees: Vec::new(),
            expected: Vec::new(),
            seconds: seconds.parse().ok()?,
        };
        for line in lines.lines() {
            let [kind, children, found, text] = line.split('\t').collect::<Vec<_>>()[..] else {
                return None;
            };
            let bytes = (0..text.len())
                .step_by(2)
                .map(|at| u8::from_str_radix(&text[at..at + 2], 16).ok());
            let node = match children.parse::<usize>() {
                Ok(count) => Py::Node(
                    kind.parse().ok()?,
                    corpus.trees.split_off(corpus.trees.len() - count),
                ),
                Err(_) => Py::Leaf(
                    kind.parse().ok()?,
                    String::from_utf8(bytes.collect::<Option<_>>()?).ok()?,
                ),
            };
            corpus.trees.push(node);
            corpus
                .expected
                .push(crate::kernels::numbers(&found.replace(',', " ")));
        }
        Some(corpus)
    }

    /// Every node, children first.
    pub fn nodes(&self) -> Vec<&Py> {
        let mut nodes = Vec::new();
        let mut pending = Vec::from_iter(&self.trees);
        while let Some(node) = pending.pop() {
            nodes.push(node);
            if let Py::Node(_, children) = node {
                pending.extend(children);
            }
        }
        nodes.reverse();
        nodes
    }
}
