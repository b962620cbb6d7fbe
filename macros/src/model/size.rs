//! Whether a `where` template is smaller than the term that its rule has matched.
//!
//! Such a clause cannot lead back to itself for ever without a step. `Has(Cons(_, tail))` may ask for
//! `Has(tail)` to any depth, while `F(x) where A = F(x)` must be stopped by the step limit. A size here
//! is a number of values, with one for each variable.

use std::collections::HashMap;

use super::code::VarId;
use super::family::SymbolRef;
use super::part::Part;
use super::pattern::{Item, Pat};
use super::rule::Rule;
use super::template::{Piece, Template, TemplateKind};

impl Rule {
    /// Whether `template` is smaller than the subject in every match.
    pub fn shrinks_to(&self, template: &Template) -> bool {
        let mut matched = 0;
        let mut unused = HashMap::new();
        for part in self.pattern.part().walk_while(is_in_every_match) {
            matched += least_size(part);
            // A variable for several operands is built with a node of its own.
            let surplus = if matches!(part, Part::Item(Item::Several(_))) {
                2
            } else {
                0
            };
            unused.extend(part.variable().map(|variable| (variable, surplus)));
        }
        size(template, &mut unused).is_some_and(|size| size < matched)
    }
}

fn is_in_every_match(part: Part<'_>) -> bool {
    match part {
        Part::Pat(Pat::List(list)) => !list.collapses(),
        other => matches!(
            other,
            Part::Pat(Pat::Node(..) | Pat::Guard(..)) | Part::Item(Item::One(_))
        ),
    }
}

/// The values that `part` is sure to match, beside those of the parts inside it.
fn least_size(part: Part<'_>) -> usize {
    match part {
        Part::Pat(Pat::Guard(..)) => 0,
        Part::Pat(Pat::List(list)) if !list.collapses() => {
            list.of.symbol().and_then(symbol_size).unwrap_or(1)
        }
        Part::Pat(_) | Part::Item(Item::Several(_)) => 1,
        Part::Item(_) => 0,
    }
}

/// The size of an application without its operands, if that is fixed.
fn symbol_size(symbol: &SymbolRef) -> Option<usize> {
    let has_list = symbol.list().is_some();
    let is_fixed = symbol.fixed.is_empty() && (has_list || !symbol.is_associative());
    is_fixed.then_some(1 + usize::from(has_list))
}

/// None if the size has no bound, as with Rust code or with a variable that is not among the `unused`.
fn size(template: &Template, unused: &mut HashMap<VarId, usize>) -> Option<usize> {
    let splices = |pieces: &[Piece]| {
        pieces
            .iter()
            .filter(|piece| matches!(piece, Piece::Splice(_)))
            .count()
    };
    let (own, splices) = match &template.kind {
        TemplateKind::Code(_) | TemplateKind::Fill(..) | TemplateKind::Inherited(_) => return None,
        TemplateKind::Variable(variable) => (1 + unused.remove(variable)?, 0),
        TemplateKind::Unseen(_) | TemplateKind::Lifted(_) | TemplateKind::Quoted(_) => (0, 0),
        TemplateKind::Literal(..) | TemplateKind::Default(_) | TemplateKind::Node(..) => (1, 0),
        TemplateKind::List(pieces) => (1, splices(pieces)),
        TemplateKind::Apply {
            symbol,
            operands,
            identity,
            ..
        } => {
            let identity = identity
                .as_ref()
                .map_or(Some(0), |identity| size(identity, unused))?;
            (symbol_size(symbol)?.max(identity), splices(operands))
        }
    };
    let inside = template
        .children()
        .into_iter()
        .map(|child| size(child, unused));
    Some(own + inside.sum::<Option<usize>>()? - splices)
}
