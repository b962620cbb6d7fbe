//! Places, goals and templates in words.

use crate::automaton::Automaton;
use crate::automaton::places::{
    ChoiceOp, Domain, Gather, Goal, ListOp, Op, PlaceId, Pos, SeekOp, TermOp, TestOp, ValueOp,
};
use crate::check::write_variant;
use crate::emit::Context;
use crate::model::{CodeId, Scalar, Values};
use crate::plan::Search;
use crate::resolve::Block;
use crate::syntax;
use crate::syntax::Head;

pub struct Words<'a> {
    pub cx: Context<'a>,
    pub block: &'a Block<'a>,
    pub search: &'a Search,
    pub automaton: &'a Automaton,
}

/// A rule's name, or else its number in the source, from one.
pub fn rule_name(block: &Block<'_>, rule: usize) -> String {
    let name = block.written.rules[rule].name.as_ref();
    name.map_or_else(|| format!("rule {}", rule + 1), ToString::to_string)
}

impl Words<'_> {
    pub fn finds_every_match(&self) -> bool {
        matches!(self.block.written.head, Head::All { .. })
    }

    /// The name of the search's rule with this index.
    pub fn rule(&self, index: usize) -> String {
        rule_name(self.block, self.search.rules[index])
    }

    fn code(&self, id: CodeId) -> String {
        syntax::text(&self.cx.source.code(id).0.tokens)
    }

    fn position(&self, at: Pos) -> String {
        match at {
            Pos::Start(offset) => offset.to_string(),
            Pos::End(0) => "n".into(),
            Pos::End(offset) => format!("n-{offset}"),
            Pos::After(anchor, 0) => format!("i{}", anchor.0),
            Pos::After(anchor, offset) => format!("i{}+{offset}", anchor.0),
        }
    }

    /// `$` is the subject, `.0` a field, and `[i]` an operand.
    pub fn place(&self, place: PlaceId) -> String {
        let name = |place: &PlaceId| self.place(*place);
        let at = |at: &Pos| self.position(*at);
        match &self.automaton.places[place].op {
            Op::Term(TermOp::Subject) => "$".into(),
            Op::Term(TermOp::Field {
                of,
                family,
                variant,
                index,
            }) => {
                format!(
                    "{}.{}",
                    name(of),
                    family.variants[*variant].fields[*index].name
                )
            }
            Op::Term(TermOp::Head(of, _) | TermOp::Stored(of, _) | TermOp::Deref(of))
            | Op::List(ListOp::Slice(of))
            | Op::Value(ValueOp::Applied(_, of))
            | Op::List(
                ListOp::Classes(of)
                | ListOp::Operands(
                    Gather::List(of, _) | Gather::Flat(of, _) | Gather::Collapsed(of, ..),
                ),
            ) => name(of),
            Op::List(ListOp::Operands(Gather::Fields(fields))) => {
                format!(
                    "[{}]",
                    fields.iter().map(name).collect::<Vec<_>>().join(", ")
                )
            }
            Op::Term(TermOp::Item { list, at: index }) => format!("{}[{}]", name(list), at(index)),
            Op::Value(ValueOp::Run { list, from, to }) => {
                format!("{}[{}..{}]", name(list), at(from), at(to))
            }
            Op::Term(TermOp::Picked { list, take }) | Op::Value(ValueOp::Part { list, take }) => {
                format!("{}[i{}]", name(list), take.0)
            }
            Op::Value(ValueOp::Rest { list, .. }) => format!("the rest of {}", name(list)),
            Op::Term(TermOp::Output(choice, part, _)) => format!("i{}.{part}", choice.0),
            Op::List(ListOp::Len(list)) => format!("the length of {}", name(list)),
            Op::List(ListOp::Left { list, .. }) => format!("the operands left in {}", name(list)),
            Op::List(ListOp::Symbol(of)) => format!("the symbol of {}", name(of)),
            Op::Term(TermOp::TableRule(1)) => "the index of its rule".into(),
            Op::Term(TermOp::TableRule(divisor)) => format!("the index of its rule / {divisor}"),
            Op::Term(TermOp::Extracted(extractor)) => self.code(extractor.code),
            Op::Term(TermOp::Computed(..)) => "a `where` value".into(),
            _ => format!("i{}", place.0),
        }
    }

    pub fn goal(&self, goal: &Goal) -> String {
        let name = |place: &PlaceId| self.place(*place);
        let place = goal.place();
        let at = |at: &Pos| self.position(*at);
        let own = place.0;
        match (goal, &self.automaton.places[place].op) {
            (Goal::Is(_, values), _) => {
                format!("{} is {}", name(&place), self.values(place, values))
            }
            (Goal::Let(_), _) => format!("look at {}", name(&place)),
            (_, Op::Test(TestOp::Guard(code, _))) => format!("if {}", self.code(*code)),
            (_, Op::Test(TestOp::Equal(value, code) | TestOp::Native(value, code))) => {
                format!("{} is {}", name(value), self.code(*code))
            }
            (_, Op::Test(TestOp::Same(a, b, _))) => {
                format!("{} ≡ {}", name(&a.place), name(&b.place))
            }
            (_, Op::Test(TestOp::Within { at: left, end, .. })) => {
                format!("{} ≤ {}", at(left), at(end))
            }
            (_, Op::Test(TestOp::At { at: left, end, .. })) => {
                format!("{} = {}", at(left), at(end))
            }
            (_, Op::Test(TestOp::HasTwins(list))) => {
                format!("{} has two equivalent operands", name(list))
            }
            (_, Op::Test(TestOp::AnyFits { classes, class })) => {
                format!("an operand of {} fits subpattern {class}", name(classes))
            }
            (
                _,
                Op::Test(TestOp::CanServe {
                    classes, wanted, ..
                }),
            ) => {
                format!(
                    "subpatterns {wanted:?} each have an operand of {}",
                    name(classes)
                )
            }
            (
                _,
                Op::Seek(SeekOp::Skip {
                    list, from, value, ..
                }),
            ) => {
                format!(
                    "{} is in {} at {}",
                    name(&value.place),
                    name(list),
                    at(from)
                )
            }
            (_, Op::Seek(SeekOp::Find { list, value, .. })) => {
                format!("{} is in {}", name(&value.place), name(list))
            }
            (_, Op::Choice(ChoiceOp::Cut { list, from, .. })) => {
                format!("each cut i{own} of {} from {}", name(list), at(from))
            }
            (_, Op::Choice(ChoiceOp::Repeat { list, from, .. })) => {
                format!(
                    "each end i{own} of a repetition in {} from {}",
                    name(list),
                    at(from)
                )
            }
            (_, Op::Choice(ChoiceOp::Pick { list, .. })) => {
                format!("each operand i{own} of {}", name(list))
            }
            (_, Op::Choice(ChoiceOp::Subset { list, .. })) => {
                format!("each part i{own} of {}", name(list))
            }
            (_, Op::Choice(ChoiceOp::Swap { pair: [a, b], .. })) => {
                format!("each order i{own} of {} and {}", name(a), name(b))
            }
            (_, Op::Choice(ChoiceOp::Deep(of, ..))) => {
                format!("each subterm i{own} of {}", name(of))
            }
            (_, Op::Choice(ChoiceOp::Ways(of, ..))) => {
                format!("the operands of {0}, and then {0} alone", name(of))
            }
            (_, Op::Choice(ChoiceOp::Table(_))) => "each match of the table".into(),
            (_, Op::Choice(ChoiceOp::Join(_))) => format!("each alternative i{own}"),
            (_, Op::Test(TestOp::Not(_))) => "a negated pattern fails".into(),
            (_, Op::Test(TestOp::Covered { .. } | TestOp::Inside { .. })) => {
                "each operand of the run fits".into()
            }
            (_, Op::Test(TestOp::Enter { .. } | TestOp::Succeed { .. } | TestOp::IsNew(..))) => {
                "this was not tried before".into()
            }
            _ => "a subpattern matches".into(),
        }
    }

    /// The values of a switch's case, as a pattern. Most of a type is written as what it is not.
    pub fn values(&self, place: PlaceId, values: &Values) -> String {
        let domain = self.automaton.places.domain(place);
        let names = |values: &Values| match domain {
            Domain::Variants(family) => {
                let blank = |variant: usize| {
                    write_variant(
                        family,
                        variant,
                        &vec!["_".into(); family.variants[variant].fields.len()],
                    )
                };
                values
                    .below(family.variants.len())
                    .map(blank)
                    .collect::<Vec<_>>()
            }
            Domain::Symbols(family) => family
                .symbols()
                .filter(|symbol| values.contains(symbol.id() as u128))
                .map(|symbol| symbol.name.clone())
                .collect(),
            Domain::Text => values
                .below(self.cx.source.texts.len())
                .map(|text| format!("{:?}", self.cx.source.texts[text]))
                .collect(),
            Domain::Scalar(scalar) => scalar
                .spell_all(values)
                .iter()
                .flat_map(|all| all.split(" | "))
                .map(String::from)
                .collect(),
            Domain::Count(..) => Scalar::Size { is_signed: false }
                .spell_all(values)
                .into_iter()
                .collect(),
        };
        let own = names(values);
        let others = names(&domain.values().without(values));
        let is_unlisted = match domain {
            Domain::Variants(family) => values.contains(family.variants.len() as u128),
            Domain::Symbols(_) | Domain::Text => values.contains(u128::MAX),
            Domain::Scalar(_) | Domain::Count(..) => own.is_empty(),
        };
        match &others[..] {
            _ if !is_unlisted && (own.len() <= others.len() || others.is_empty()) => {
                own.join(" | ")
            }
            [] => "_".into(),
            [only] => format!("!{only}"),
            _ => format!("!({})", others.join(" | ")),
        }
    }
}
