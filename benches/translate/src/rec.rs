//! The format of the Rewrite Engines Competition.

use std::collections::HashMap;
use std::path::Path;
use std::{fs, io};

/// A variable, a constant or an application.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    /// The name at its root.
    pub head: String,
    /// Its arguments.
    pub arguments: Vec<Term>,
}

/// A constructor or a defined operation.
pub struct Operation {
    /// Its name.
    pub name: String,
    /// The sorts of its arguments, and last that of its result.
    pub sorts: Vec<String>,
    /// Whether it was declared under `CONS`.
    pub is_constructor: bool,
}

/// `left -> right if a = b and-if c <> d`
pub struct Rule {
    /// What it matches.
    pub left: Term,
    /// What it gives.
    pub right: Term,
    /// Two terms, and whether their normal forms must be equal or must differ.
    pub conditions: Vec<(Term, Term, bool)>,
}

/// A file with all that it includes.
#[derive(Default)]
pub struct Spec {
    /// The names of the sorts.
    pub sorts: Vec<String>,
    /// In the order of their declaration.
    pub operations: Vec<Operation>,
    /// In the order in which they are tried.
    pub rules: Vec<Rule>,
    /// The terms to normalize.
    pub subjects: Vec<Term>,
    numbers: HashMap<String, usize>,
    included: Vec<String>,
}

type Tokens<'a> = std::iter::Peekable<std::vec::IntoIter<&'a str>>;

fn tokens(text: &str) -> Tokens<'_> {
    let words = text
        .split_whitespace()
        .flat_map(|word| word.split_inclusive(['(', ')', ',', ';']));
    let pieces = words.flat_map(|piece| {
        let (name, mark) = piece.split_at(piece.trim_end_matches(['(', ')', ',', ';']).len());
        [name, mark]
    });
    pieces
        .filter(|token| !["", ",", ";"].contains(token))
        .collect::<Vec<_>>()
        .into_iter()
        .peekable()
}

fn malformed() -> io::Error {
    io::Error::new(
        io::ErrorKind::InvalidData,
        "the file is not in the REC format",
    )
}

impl Term {
    fn read(tokens: &mut Tokens<'_>) -> io::Result<Self> {
        let mut term = Self {
            head: tokens.next().ok_or_else(malformed)?.into(),
            arguments: Vec::new(),
        };
        if tokens.next_if_eq(&"(").is_some() {
            while tokens.next_if_eq(&")").is_none() {
                term.arguments.push(Self::read(tokens)?);
            }
        }
        Ok(term)
    }

    /// It and all inside it, children first.
    pub fn subterms(&self) -> Vec<&Self> {
        self.arguments
            .iter()
            .flat_map(Self::subterms)
            .chain([self])
            .collect()
    }
}

impl Spec {
    /// Reads `folder/name.rec`.
    pub fn read(folder: &Path, name: &str) -> io::Result<Self> {
        let mut spec = Self::default();
        spec.include(folder, name)?;
        Ok(spec)
    }

    fn include(&mut self, folder: &Path, name: &str) -> io::Result<()> {
        let name = name.to_lowercase();
        if self.included.contains(&name) {
            return Ok(());
        }
        let text = fs::read_to_string(folder.join(format!("{name}.rec")))?;
        self.included.push(name);
        let mut sections: Vec<(&str, Vec<&str>)> = Vec::new();
        for line in text
            .lines()
            .filter_map(|line| line.split('#').next())
            .map(str::trim)
            .filter(|line| !line.is_empty())
        {
            match line.strip_prefix("REC-SPEC") {
                Some(header) => header
                    .split([':', ' '])
                    .filter(|word| !word.is_empty())
                    .skip(1)
                    .try_for_each(|other| self.include(folder, other))?,
                None if ["SORTS", "CONS", "OPNS", "VARS", "RULES", "EVAL", "END-SPEC"]
                    .contains(&line) =>
                {
                    sections.push((line, Vec::new()))
                }
                None => sections.last_mut().ok_or_else(malformed)?.1.push(line),
            }
        }
        sections
            .into_iter()
            .try_for_each(|(title, lines)| self.section(title, &lines))
    }

    fn section(&mut self, title: &str, lines: &[&str]) -> io::Result<()> {
        let text = lines.join(" ");
        let tokens = &mut tokens(&text);
        match title {
            "SORTS" => self.sorts.extend(tokens.map(String::from)),
            "CONS" | "OPNS" => {
                for line in lines {
                    let (name, sorts) = line.split_once(':').ok_or_else(malformed)?;
                    let sorts = sorts
                        .replace("->", " ")
                        .split_whitespace()
                        .map(String::from)
                        .collect();
                    self.numbers
                        .insert(name.trim().into(), self.operations.len());
                    self.operations.push(Operation {
                        name: name.trim().into(),
                        sorts,
                        is_constructor: title == "CONS",
                    });
                }
            }
            "RULES" => {
                while tokens.peek().is_some() {
                    let left = Term::read(tokens)?;
                    tokens.next_if_eq(&"->").ok_or_else(malformed)?;
                    let mut rule = Rule {
                        left,
                        right: Term::read(tokens)?,
                        conditions: Vec::new(),
                    };
                    while tokens
                        .next_if(|word| ["if", "and-if"].contains(word))
                        .is_some()
                    {
                        let left = Term::read(tokens)?;
                        let is_equal = tokens.next() == Some("=");
                        rule.conditions.push((left, Term::read(tokens)?, is_equal));
                    }
                    self.rules.push(rule);
                }
            }
            "EVAL" => {
                while tokens.peek().is_some() {
                    self.subjects.push(Term::read(tokens)?);
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The number of an operation. Any other name is a variable.
    pub fn number(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    pub(crate) fn is_defined(&self, name: &str) -> bool {
        self.rules.iter().any(|rule| rule.left.head == name)
    }

    /// Whether a term has no variable and is its own normal form, so that it can stand as a pattern.
    pub(crate) fn is_value(&self, term: &Term) -> bool {
        term.subterms()
            .iter()
            .all(|part| self.number(&part.head).is_some() && !self.is_defined(&part.head))
    }
}

/// A variable's name in lower-case letters, digits and `_`.
pub(crate) fn variable(name: &str) -> String {
    let plain = |letter: char| {
        if letter.is_ascii_alphanumeric() {
            letter.to_string()
        } else {
            format!("_{}", u32::from(letter))
        }
    };
    format!(
        "v_{}{}",
        name.chars().map(plain).collect::<String>().to_lowercase(),
        if name.starts_with(char::is_lowercase) {
            "_"
        } else {
            ""
        }
    )
}

impl Spec {
    /// In OCaml and Haskell an operation gets a constructor only if a pattern needs it. OCaml allows a type only so many.
    pub(crate) fn has_constructor(&self, name: &str) -> bool {
        let is_nested = |rule: &Rule| {
            rule.left
                .arguments
                .iter()
                .flat_map(Term::subterms)
                .any(|part| part.head == name)
        };
        !self.is_defined(name) || self.rules.iter().any(is_nested)
    }

    /// The calls that stand several times in `term`, inner ones first.
    pub(crate) fn repeated_calls<'t>(&self, term: &'t Term) -> Vec<&'t Term> {
        let parts = term.subterms();
        let mut calls = Vec::new();
        for &part in &parts {
            let count = parts.iter().filter(|other| **other == part).count();
            if count > 1 && self.is_defined(&part.head) && !calls.contains(&part) {
                calls.push(part);
            }
        }
        calls
    }
}
