//! A naive rewriter, which says what one step may be.

use crate::pattern::Pattern;
use crate::tree::{Tree, is_associative};
use crate::{Assignment, matches};

/// Rules, each as the text of its pattern and of its template.
pub struct Rewriter<'a>(pub &'a [(&'a str, &'a str)]);

pub(crate) fn instantiate(template: &Tree, values: &Assignment) -> Vec<Tree> {
    match values
        .get(template.head.trim_end_matches(['*', '?']))
        .map(String::as_str)
    {
        Some("none") => return Vec::new(),
        Some(run) if run.starts_with('[') => {
            return Tree::parse(&format!("F({})", run.trim_matches(['[', ']']))).operands;
        }
        Some(term) => return vec![Tree::parse(term)],
        None => {}
    }
    let tree = Tree::new(
        &template.head,
        template
            .operands
            .iter()
            .flat_map(|operand| instantiate(operand, values))
            .collect(),
    )
    .canonical();
    if is_associative(&tree.head) && tree.operands.len() == 1 {
        tree.operands
    } else {
        vec![tree]
    }
}

impl Rewriter<'_> {
    /// The first rule that matches `term` itself, and each term that it may give.
    fn at_root(&self, term: &Tree) -> Option<(usize, Vec<Tree>)> {
        self.0
            .iter()
            .enumerate()
            .find_map(|(number, (pattern, template))| {
                let results: Vec<Tree> = matches(&Pattern::parse(pattern), term)
                    .iter()
                    .flat_map(|values| instantiate(&Tree::parse(template), values))
                    .collect();
                (!results.is_empty()).then_some((number, results))
            })
    }

    /// The position of the leftmost outermost or innermost redex of a flat term.
    pub fn redex(&self, term: &Tree, is_outermost: bool) -> Option<Vec<usize>> {
        let here = || self.at_root(term).map(|_| Vec::new());
        let inside = |(at, operand): (usize, &Tree)| {
            Some([vec![at], self.redex(operand, is_outermost)?].concat())
        };
        let below = || term.operands.iter().enumerate().find_map(inside);
        if is_outermost {
            here().or_else(below)
        } else {
            below().or_else(here)
        }
    }

    /// The rule that applies at `position` in a flat term, and each canonical term that may result.
    pub fn step(&self, term: &Tree, position: &[usize]) -> Option<(usize, Vec<Tree>)> {
        let Some((&at, deeper)) = position.split_first() else {
            return self.at_root(term);
        };
        let (rule, operands) = self.step(term.operands.get(at)?, deeper)?;
        let with = |operand: Tree| {
            Tree::new(
                &term.head,
                [&term.operands[..at], &[operand], &term.operands[at + 1..]].concat(),
            )
            .canonical()
        };
        Some((rule, operands.into_iter().map(with).collect()))
    }
}
