//! Typing the items of a list, and the operands of a symbol.

use std::rc::Rc;

use super::arguments::wrong_count;
use super::resolver::Resolver;
use super::source::Role;
use super::stop::Outcome;
use super::variables::sure_names;
use crate::error::error;
use crate::model::{Collapse, Item, ListOf, ListPattern, Part, Pat, Run, VarId, VarKind};
use crate::syntax::{Pattern, PatternKind, Repetition};

/// Whether `pattern` may take another number of operands than one.
pub(super) fn is_sequence(pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Rest
        | PatternKind::Repeat(..)
        | PatternKind::Greed(..)
        | PatternKind::Seq(_) => true,
        PatternKind::At(..) | PatternKind::Guard(..) | PatternKind::Or(_) => {
            pattern.children().into_iter().any(is_sequence)
        }
        _ => false,
    }
}

/// Whether a bare variable takes one or more operands of an associative symbol, or exactly one.
#[derive(Clone, Copy, PartialEq)]
enum Bare {
    Several,
    One,
}

impl Resolver<'_> {
    pub(super) fn list(&mut self, of: ListOf, written: &[&Pattern], at: &Pattern) -> Outcome<Pat> {
        let mut items = Vec::new();
        let has_default = written.iter().any(|pattern| has_default(pattern));
        for pattern in written {
            self.is_beside_default = has_default;
            self.item(pattern, &of, Bare::Several, &mut items)?;
        }
        self.note_list(at, written, &of, &items);
        let collapses = items.iter().any(Item::is_default)
            && of
                .variant()
                .is_some_and(|(family, ..)| *of.operand_type().pointee() == family.ty);

        let (least, most) = Item::total_width(&items);
        let arity = of.arity();
        let name = of.variant().map(|(family, variant, _)| {
            of.symbol()
                .map_or(&family.variants[variant].name, |symbol| &symbol.name)
                .clone()
        });
        let too_few = most.filter(|&most| most < arity.0 && !collapses);
        if let Some(given) = too_few.or(arity.1.filter(|&takes| least > takes).map(|_| least)) {
            return Err(match name {
                Some(name) if arity.1.is_none() => error(
                    at,
                    format!(
                        "`{name}` has at least {} operands, and this pattern takes only {given}",
                        arity.0
                    ),
                ),
                Some(name) => wrong_count(at, &name, arity.0, given),
                None => error(
                    at,
                    format!(
                        "this array has {} items, and the pattern takes {given}",
                        arity.0
                    ),
                ),
            }
            .into());
        }

        let collapse = match (collapses, self.always_collapses) {
            (false, _) => Collapse::Never,
            (true, false) => Collapse::Others,
            (true, true) if of.associative().is_some() && only_spreads(&items) => Collapse::Short,
            (true, true) => Collapse::Always,
        };
        Ok(Pat::List(Rc::new(ListPattern {
            of,
            items,
            collapse,
        })))
    }

    fn items(&mut self, pattern: &Pattern, of: &ListOf, bare: Bare) -> Outcome<Vec<Item>> {
        let mut items = Vec::new();
        self.item(pattern, of, bare, &mut items)?;
        Ok(items)
    }

    fn item(
        &mut self,
        pattern: &Pattern,
        of: &ListOf,
        bare: Bare,
        out: &mut Vec<Item>,
    ) -> Outcome<()> {
        let first = out.len();

        self.add_items(pattern, of, bare, out)?;
        self.note_items(pattern, &out[first..]);
        Ok(())
    }

    fn add_items(
        &mut self,
        pattern: &Pattern,
        of: &ListOf,
        bare: Bare,
        out: &mut Vec<Item>,
    ) -> Outcome<()> {
        self.refuse_in_egraph(pattern)?;
        self.grow(pattern)?;
        let ty = of.operand_type();
        let takes_several = bare == Bare::Several && of.associative().is_some();
        let item = match &pattern.kind {
            PatternKind::Wildcard if takes_several => Item::Several(None),
            PatternKind::Variable(name)
                if takes_several && !(self.is_beside_default && self.argument(name).is_some()) =>
            {
                let id = self.loose_occurrence(name, VarKind::Term, ty)?;
                Item::Several(self.named_variable(id))
            }
            PatternKind::Call(path, arguments) => {
                let entered = self.enter(path, arguments, ty, pattern)?;
                let entry = entered.entry.clone();
                if entry.definition.named.clauses.is_empty() {
                    let mut items = self.items(&entry.definition.named.pattern, of, bare)?;
                    let guards =
                        self.leave(entered, &items.iter().map(Item::part).collect::<Vec<_>>())?;
                    guards
                        .into_iter()
                        .for_each(|guard| add_guard(&mut items, guard));
                    out.append(&mut items);
                    return Ok(());
                }
                Item::One(self.body(entered, ty.pointee())?)
            }
            PatternKind::Rest => Item::Run(any_operands(None, true, false)),
            PatternKind::Repeat(unit, repetition) => self.repetition(unit, *repetition, of)?,
            PatternKind::Greed(is_longest, run) => match &mut self.items(run, of, bare)?[..] {
                [Item::Run(run)] => Item::Run(Run {
                    most_first: *is_longest,
                    ..run.clone()
                }),
                [Item::Optional(items, _)] => Item::Optional(std::mem::take(items), *is_longest),
                _ => {
                    return Err(error(
                        &**run,
                        "`longest` and `shortest` go before a repetition, such as `xs*` or `p+`",
                    )
                    .into());
                }
            },
            PatternKind::Seq(_) if of.is_unordered() => {
                return Err(error(
                    pattern,
                    "`seq` needs an ordered list, and these operands are unordered",
                )
                .into());
            }
            PatternKind::Seq(parts) => {
                return parts
                    .iter()
                    .try_for_each(|part| self.item(part, of, Bare::Several, out));
            }
            PatternKind::At(name, inner) if is_sequence(inner) => self.named(name, inner, of)?,
            PatternKind::Or(cases) if is_sequence(pattern) => Item::Either(
                self.alternatives(cases, |this, case| this.items(case, of, Bare::One))?,
            ),
            PatternKind::Guard(inner, guard) => {
                let mut items = self.items(inner, of, bare)?;
                add_guard(&mut items, self.pure_code(guard, Role::Guard));
                out.append(&mut items);
                return Ok(());
            }
            PatternKind::Default(name, default, is_one) if !matches!(of, ListOf::List(_)) => {
                let name = self.loose_occurrence(name, VarKind::Term, ty)?;
                self.parameters.remove(&name);
                let redex = self.redex.take();
                let value = self.closed_template(default, ty);
                self.redex = redex;
                let value = value?;
                let present = if of.associative().is_some() && !is_one {
                    Item::Several(Some(name))
                } else {
                    Item::One(Pat::variable(name))
                };
                Item::Either(vec![vec![present], vec![Item::Default(name, value)]])
            }
            _ => match self.pattern(pattern, ty)? {
                Pat::List(inner)
                    if of.associative().is_some()
                        && inner.of == *of
                        && !matches!(pattern.kind, PatternKind::One(_)) =>
                {
                    out.extend(inner.items.iter().cloned());
                    return Ok(());
                }
                Pat::And(ref inner, ref labels)
                    if let Pat::List(inner) = &**inner
                        && of.associative().is_some()
                        && inner.of == *of
                        && self.labels.as_ref() == Some(labels)
                        && !matches!(pattern.kind, PatternKind::One(_)) =>
                {
                    out.extend(inner.items.iter().cloned());
                    return Ok(());
                }
                single => Item::One(single),
            },
        };
        out.push(item);
        Ok(())
    }

    /// `unit?`
    fn optional(&mut self, unit: &Pattern, of: &ListOf) -> Outcome<Item> {
        let mut names = Vec::new();
        sure_names(unit, &mut names);
        let own: Vec<VarId> = names.iter().filter_map(|name| self.lookup(name)).collect();
        let outer = self.present.len();
        self.present.extend(own);
        let items = self.items(unit, of, Bare::One);
        self.present.truncate(outer);
        Ok(Item::Optional(items?, true))
    }

    fn repetition(&mut self, unit: &Pattern, repetition: Repetition, of: &ListOf) -> Outcome<Item> {
        let may_be_empty = repetition == Repetition::Star;
        Ok(match (&unit.kind, repetition) {
            (_, Repetition::Question) => self.optional(unit, of)?,
            (PatternKind::Wildcard, _) => Item::Run(any_operands(None, may_be_empty, true)),
            (PatternKind::Variable(name), _) => {
                let name = self.loose_occurrence(name, VarKind::Sequence, of.operand_type())?;
                Item::Run(any_operands(self.named_variable(name), may_be_empty, false))
            }
            _ => {
                let resolve = |this: &mut Self| this.items(unit, of, Bare::One);
                let (items, compared) = self.scoped(unit, resolve, |items| {
                    items.iter().map(Item::part).collect()
                })?;
                if Item::total_width(&items).0 == 0 {
                    let note = "it could repeat for ever without taking an operand";
                    return Err(error(unit, "a unit that can be empty cannot be repeated")
                        .note(note.into())
                        .into());
                }
                let items = match of.is_unordered() {
                    true => vec![Item::One(each_operand(&items).ok_or_else(|| {
                        error(
                            unit,
                            "in an unordered list, a repeated unit takes one operand",
                        )
                    })?)],
                    false => items,
                };
                Item::Run(Run {
                    name: None,
                    unit: Some(items),
                    compared,
                    may_be_empty,
                    most_first: true,
                })
            }
        })
    }

    /// `name @ inner`, where `inner` is a sequence.
    fn named(&mut self, name: &syn::Ident, inner: &Pattern, of: &ListOf) -> Outcome<Item> {
        let mut items = self.items(inner, of, Bare::One)?;
        let mut variable = |kind: VarKind| {
            self.loose_occurrence(name, kind, of.operand_type())
                .inspect(|id| _ = self.parameters.remove(id))
        };
        Ok(match &mut items[..] {
            [Item::Run(run @ Run { name: None, .. })] => Item::Run(Run {
                name: Some(variable(VarKind::Sequence)?),
                ..run.clone()
            }),
            [Item::Optional(unit, is_greedy)] if let [Item::One(only)] = &unit[..] => {
                Item::Optional(
                    vec![Item::One(Pat::Bind(
                        variable(VarKind::Term)?,
                        Rc::new(only.clone()),
                    ))],
                    *is_greedy,
                )
            }
            _ => Item::Named(variable(VarKind::Sequence)?, items),
        })
    }
}

/// Whether a lone operand can go only to a variable that may as well take several.
fn only_spreads(items: &[Item]) -> bool {
    let is_forced = |item: &&Item| item.width().0 > 0;
    let spreads = |item: &Item| {
        let mut parts = item
            .part()
            .walk_while(|part| matches!(part, Part::Item(Item::Either(_))));
        !parts.any(|part| {
            matches!(
                part,
                Part::Item(Item::One(_) | Item::Run(_) | Item::Optional(..) | Item::Named(..))
            )
        })
    };
    items
        .iter()
        .find(is_forced)
        .map_or_else(|| items.iter().all(spreads), spreads)
}

fn any_operands(name: Option<VarId>, may_be_empty: bool, most_first: bool) -> Run {
    Run {
        name,
        unit: None,
        compared: Vec::new(),
        may_be_empty,
        most_first,
    }
}

/// What each operand matches, if repeating `items` means no more than that.
fn each_operand(items: &[Item]) -> Option<Pat> {
    match items {
        [Item::One(only)] => Some(only.clone()),
        [
            Item::Run(Run {
                name: None, unit, ..
            }),
        ] => unit
            .as_ref()
            .map_or(Some(Pat::Any), |unit| each_operand(unit)),
        [Item::Either(cases)] => cases
            .iter()
            .map(|case| each_operand(case))
            .collect::<Option<_>>()
            .map(Pat::Or),
        _ => None,
    }
}

fn add_guard(items: &mut Vec<Item>, guard: crate::model::Code) {
    match &mut items[..] {
        [Item::One(only)] => *only = Pat::Guard(Rc::new(only.clone()), guard),
        _ => items.push(Item::Guard(guard)),
    }
}

pub fn has_default(pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Guard(inner, _) => has_default(inner),
        other => matches!(other, PatternKind::Default(..)),
    }
}
