//! Rules whose result always matches them again.
//!
//! The template is read as a pattern that matches at least all that it can build. The rule loops if its
//! own pattern covers that, and no other rule can get at the result first.

use std::rc::Rc;

use super::subsume::{UsableLaws, subsumes};
use crate::limits;
use crate::model::{
    Body, Code, Collapse, Item, ListOf, ListPattern, Part, Pat, Piece, Rule, RuleSet, Run,
    SymbolRef, Template, TemplateKind, Ty, Values, VarId, VarKind,
};

/// Whether the rule with this index can never stop once it has fired. `has_other_impls` if rules of
/// another type may change parts of its result.
pub fn loops(
    set: &RuleSet,
    index: usize,
    has_other_impls: bool,
    may_fail: &impl Fn(&Code) -> bool,
) -> bool {
    let rule = &set.rules[index];
    let Body::Template(template) = &rule.body else {
        return false;
    };
    if !rule.clauses.is_empty() || rule.pattern.part().has_code() || template.code().any(may_fail) {
        return false;
    }
    let reader = Reader {
        set,
        rule,
        has_other_impls,
    };
    let Some(pattern) = reader.node(template) else {
        return false;
    };
    let mut result = Rule {
        pattern,
        ..rule.clone()
    };
    for (number, variable) in result.variables.iter_mut().enumerate() {
        variable.is_repeated = template
            .variables()
            .filter(|&used| used == VarId(number))
            .count()
            > 1;
    }
    let is_same = is_permutation(&rule.pattern, &result.pattern)
        && rule.variables.iter().all(|variable| !variable.is_repeated);
    let may_come_first = |other: &Rule| {
        !(other.pattern.excludes(&result.pattern) || is_same && other.clauses.is_empty())
    };
    let steps = &mut { limits::CHECK_STEPS };
    !set.rules[..index].iter().any(may_come_first)
        && (is_same || subsumes(rule, &result, UsableLaws::ALL, true, steps))
}

/// Whether two patterns differ only in the order of unordered operands. Then the result is the subject
/// again, which the earlier rules have already failed on.
fn is_permutation(a: &Pat, b: &Pat) -> bool {
    match (a, b) {
        (Pat::List(a), Pat::List(b)) if a.of == b.of && a.of.is_unordered() && !a.collapses() => {
            let count = |list: &ListPattern, item: &Item| {
                list.items
                    .iter()
                    .filter(|other| is_same_item(item, other))
                    .count()
            };
            a.items.len() == b.items.len()
                && a.items
                    .iter()
                    .all(|item| count(a, item) > 0 && count(a, item) == count(b, item))
        }
        (Pat::List(a), Pat::List(b)) => {
            a.of == b.of
                && !a.collapses()
                && a.items.len() == b.items.len()
                && a.items
                    .iter()
                    .zip(&b.items)
                    .all(|(a, b)| is_same_item(a, b))
        }
        (Pat::Node(_, variant, a), Pat::Node(_, other, b)) => {
            variant == other && a.iter().zip(&**b).all(|(a, b)| is_permutation(a, b))
        }
        (Pat::Bind(..) | Pat::Scalar(..) | Pat::Text(_), _) => {
            a == b && (a.as_variable().is_some() || a.heads().only().is_some())
        }
        _ => false,
    }
}

fn is_same_item(a: &Item, b: &Item) -> bool {
    match (a, b) {
        (Item::One(a), Item::One(b)) => is_permutation(a, b),
        _ => a.part().variable().is_some() && a == b,
    }
}

struct Reader<'a> {
    set: &'a RuleSet,
    rule: &'a Rule,
    has_other_impls: bool,
}

impl Reader<'_> {
    /// The pattern of the template's root, if it is sure of its constructor or is a variable.
    fn node(&self, template: &Template) -> Option<Pat> {
        let list = |of: ListOf, items: Vec<Item>| {
            Pat::List(Rc::new(ListPattern {
                of,
                items,
                collapse: Collapse::Never,
            }))
        };
        Some(match &template.kind {
            TemplateKind::Variable(name) => Pat::Bind(*name, Rc::new(self.known(*name))),
            TemplateKind::Literal(_, Some(value)) => match *template.ty {
                Ty::Scalar(scalar) => Pat::Scalar(scalar, Values::range(*value, *value)),
                _ => Pat::Text(Values::range(*value, *value)),
            },
            TemplateKind::Node(family, variant, fields, _) => Pat::Node(
                family.clone(),
                *variant,
                fields.iter().map(|field| self.operand(field)).collect(),
            ),
            TemplateKind::List(pieces) => list(
                ListOf::List(template.ty.list()?.clone()),
                self.items(pieces, None),
            ),
            TemplateKind::Apply {
                symbol, operands, ..
            } if symbol.labels().is_empty() => {
                let items = self.items(
                    operands,
                    Some(symbol).filter(|symbol| symbol.is_associative()),
                );
                let is_sure = !symbol.is_associative() || Item::total_width(&items).0 > 1;
                is_sure.then(|| list(ListOf::Symbol(symbol.clone()), items))?
            }
            _ => return None,
        })
    }

    /// What the rule's pattern says of a variable, if it says the same in every match.
    fn known(&self, name: VarId) -> Pat {
        let is_sure = |part: Part<'_>| part.cases().len() == 1 && !part.is_scope();
        let inner = self
            .rule
            .pattern
            .part()
            .walk_while(is_sure)
            .find_map(|part| match part {
                Part::Pat(Pat::Bind(own, inner)) if *own == name => Some(Pat::clone(inner)),
                _ => None,
            });
        inner.unwrap_or(Pat::Any)
    }

    /// A new node below the root stays only if no rule can apply to it.
    fn operand(&self, template: &Template) -> Pat {
        let Some(pattern) = self.node(template) else {
            return Pat::Any;
        };
        let is_new =
            template.variable().is_none() && !matches!(template.kind, TemplateKind::Literal(..));
        let may_change = match template.ty == self.set.subject {
            true => self
                .set
                .rules
                .iter()
                .any(|rule| !rule.pattern.excludes(&pattern)),
            false => self.has_other_impls,
        };
        if is_new && may_change {
            Pat::Any
        } else {
            pattern
        }
    }

    /// Under an `associative` symbol, an operand may turn out to be several.
    fn items(&self, pieces: &[Piece], associative: Option<&SymbolRef>) -> Vec<Item> {
        let item = |piece: &Piece| match (piece, associative) {
            (Piece::Splice(run), _) => {
                let name = run
                    .variable()
                    .filter(|name| self.rule.variables[name.0].kind == VarKind::Sequence);
                let is_filled = |name: VarId| {
                    self.rule.variables[name.0].is_filled
                        && !self.rule.variables[name.0].is_optional
                };
                let name = name.filter(|&name| {
                    associative.is_none_or(|symbol| self.is_operand_of(name, symbol))
                });
                Item::Run(Run {
                    name,
                    unit: None,
                    compared: Vec::new(),
                    may_be_empty: !name.is_some_and(is_filled),
                    most_first: false,
                })
            }
            (Piece::One(operand), None) => Item::One(self.operand(operand)),
            (Piece::One(operand), Some(symbol)) => {
                let pattern = self.operand(operand);
                let name = operand.variable();
                let is_one = !pattern.heads().contains(symbol.variant as u128)
                    || name.is_some_and(|name| self.is_operand_of(name, symbol));
                if is_one {
                    Item::One(pattern)
                } else {
                    Item::Several(name)
                }
            }
        };
        pieces.iter().map(item).collect()
    }

    /// Whether the variable has only flat operands of `symbol`, each on its own.
    fn is_operand_of(&self, name: VarId, symbol: &SymbolRef) -> bool {
        let is_sure = |part: Part<'_>| part.cases().len() == 1 && !part.is_scope();
        let is_it = |item: &Item| matches!(item, Item::One(Pat::Bind(own, _)) | Item::Run(Run { name: Some(own), .. }) if *own == name);
        let mut parts = self.rule.pattern.part().walk_while(is_sure);
        parts.any(|part| matches!(part, Part::Pat(Pat::List(list)) if list.of.symbol() == Some(symbol) && !list.collapses() && list.items.iter().any(is_it)))
    }
}
