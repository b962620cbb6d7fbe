//! Naive normal forms, for rules that match in one way only and may have a `where` clause.

use crate::matcher::matches;
use crate::pattern::Pattern;
use crate::rewriter::instantiate;
use crate::tree::Tree;

/// The largest term that is still worth rewriting naively.
const LARGEST: usize = 200;

/// Rewrites the leftmost redex until none is left.
pub struct Normalizer<'a> {
    /// Each as the text of `PATTERN` or `PATTERN where PATTERN = TEMPLATE`, and of its template.
    pub rules: &'a [(&'a str, &'a str)],
    /// Whether a node goes before its operands.
    pub is_outermost: bool,
    /// How many more steps and clauses may be tried.
    pub fuel: usize,
}

/// The fuel ran out, or the term grew too large.
#[derive(Debug)]
pub struct GaveUp;

impl Normalizer<'_> {
    /// The normal form of `term`.
    pub fn normalize(&mut self, mut term: Tree) -> Result<Tree, GaveUp> {
        while let Some(next) = self.step(&term)? {
            self.burn(&next)?;
            term = next;
        }
        Ok(term)
    }

    fn burn(&mut self, term: &Tree) -> Result<(), GaveUp> {
        self.fuel = self.fuel.checked_sub(1).ok_or(GaveUp)?;
        if term.size() > LARGEST {
            Err(GaveUp)
        } else {
            Ok(())
        }
    }

    fn step(&mut self, term: &Tree) -> Result<Option<Tree>, GaveUp> {
        if self.is_outermost
            && let Some(result) = self.at_root(term)?
        {
            return Ok(Some(result));
        }
        for (at, operand) in term.operands.iter().enumerate() {
            if let Some(result) = self.step(operand)? {
                let mut whole = term.clone();
                whole.operands[at] = result;
                return Ok(Some(whole));
            }
        }
        if self.is_outermost {
            Ok(None)
        } else {
            self.at_root(term)
        }
    }

    fn at_root(&mut self, term: &Tree) -> Result<Option<Tree>, GaveUp> {
        for (left, template) in self.rules {
            let (pattern, clause) = left.split_once(" where ").unwrap_or((left, ""));
            let Some(mut values) = matches(&Pattern::parse(pattern), term).pop() else {
                continue;
            };
            if let Some((wanted, source)) = clause.split_once(" = ") {
                let source = instantiate(&Tree::parse(source), &values).remove(0);
                self.burn(&source)?;
                let normal = self.normalize(source)?;
                let Some(more) = matches(&Pattern::parse(wanted), &normal).pop() else {
                    continue;
                };
                values.extend(more);
            }
            return Ok(instantiate(&Tree::parse(template), &values).pop());
        }
        Ok(None)
    }
}
