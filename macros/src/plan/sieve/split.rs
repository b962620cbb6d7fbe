//! The rules that a sieve can apply to the loose operands of a large application.
//!
//! `core/src/rewrite/sieve` explains what a sieve does. This splits each rule of a symbol into its *items*, which
//! take one operand each, and its *rest*:
//!
//! | the rule | becomes |
//! |---|---|
//! | `Or(one x, one x, rest*) => Or(x, rest*)` hands its rest on unread | the step `[x, x] => [x]` |
//! | `Or(x, Not(x), ..) => True` does anything else with it | the watch `[x, Not(x)]`, which ends the sieve |
//! | `Or(one x) => x` fits no long list | nothing |
//!
//! The sieve has the rules up to the first that is none of these.

use std::rc::Rc;

use super::relax::{relaxed, surely_binds};
use crate::limits;
use crate::model::{
    Body, Clause, Collapse, Container, FamilyRef, Item, List, ListOf, ListPattern, Part, Pat,
    Piece, Rule, RuleSet, Run, SymbolRef, Template, TemplateKind, Ty, Type, VarId,
};

/// The sieve of one associative and commutative symbol.
pub struct Split {
    pub symbol: SymbolRef,
    /// The fields of an application besides its operands, as each step gives them.
    pub fields: Vec<(usize, Template)>,
    /// A list of operands, which is the subject of each of the rules.
    pub picked: Type,
    pub rules: Vec<Sieved>,
}

/// A rule, on a list with one operand for each of its items.
pub struct Sieved {
    pub rule: Rule,
    pub effect: Effect,
    /// For each item, a rule that matches at least the operands that fit it, and binds the `shared` variables.
    pub filters: Vec<Rule>,
    pub shared: Vec<VarId>,
    /// The shared variables that also stand for several operands, if their value is an application.
    pub spreading: Vec<VarId>,
    /// Whether an ordinary search for it goes through a `Bag` operand by operand.
    scans: bool,
}

/// What a sieve does when a rule matches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    /// It puts the value of the template before the other operands.
    Front,
    /// It puts that after them.
    Back,
    /// It leaves the step to the ordinary rule.
    Halt,
}

/// The operand patterns of a rule.
struct Parts {
    items: Vec<Pat>,
    /// The variable of the one part that takes all other operands, if there is such a part.
    rest: Option<Option<VarId>>,
    /// The variables that may take several operands, and are given one.
    narrowed: Vec<VarId>,
}

/// The sieves for the rules of `family`.
pub fn sieves(family: &FamilyRef, set: &RuleSet) -> Vec<Split> {
    let symbols = family.symbols().filter(can_be_loose);
    symbols.filter_map(|symbol| sieve(symbol, set)).collect()
}

fn can_be_loose(symbol: &SymbolRef) -> bool {
    symbol.is_associative()
        && symbol.is_commutative()
        && !symbol.family.is_linked
        && !symbol.family.holds_references()
        && symbol.labels().is_empty()
        && symbol
            .list()
            .is_none_or(|list| list.fixed_length().is_none())
        && symbol.fields().iter().all(|field| !field.is_alike)
}

fn sieve(symbol: SymbolRef, set: &RuleSet) -> Option<Split> {
    let picked = Rc::new(Ty::List(List {
        container: Container::Vec,
        is_unordered: false,
        item: symbol.operand_type().clone(),
    }));
    let mut sieve = Split {
        symbol,
        fields: Vec::new(),
        picked,
        rules: Vec::new(),
    };
    let is_unfit = |rule: &Rule| rule.pattern.names_wrapper() || gives_field(rule, &sieve.symbol);
    if set.rules.iter().any(is_unfit) {
        return None;
    }
    for rule in &set.rules {
        let is_relevant = may_match_long(&rule.pattern, &sieve.symbol, set);
        if is_relevant && (sieve.rules.len() == limits::SIEVED_RULES || !sieve.add(rule)) {
            break;
        }
    }
    let last_step = sieve
        .rules
        .iter()
        .rposition(|rule| rule.effect != Effect::Halt)?;
    sieve.rules.truncate(last_step + 1);
    // A step in a bag that finds its operands by their keys is quick already.
    let is_bag = sieve
        .symbol
        .list()
        .is_some_and(|list| list.container == Container::Bag);
    (!is_bag || sieve.rules.iter().any(|rule| rule.scans)).then_some(sieve)
}

/// Whether `rule` gives an application of `symbol` a field of its own choice. A sieve would lose that
/// when it rebuilds the application.
fn gives_field(rule: &Rule, symbol: &SymbolRef) -> bool {
    let Body::Template(template) = &rule.body else {
        return false;
    };
    let is_given = |(_, value): &(usize, Template)| {
        !matches!(
            value.kind,
            TemplateKind::Default(_) | TemplateKind::Inherited(_)
        )
    };
    template.walk().any(|part| match &part.kind {
        TemplateKind::Apply {
            symbol: own,
            fields,
            ..
        } => own == symbol && fields.iter().any(is_given),
        _ => false,
    })
}

/// Whether `pattern` may match an application of `symbol` to more operands than a sieve's rule takes.
fn may_match_long(pattern: &Pat, symbol: &SymbolRef, set: &RuleSet) -> bool {
    match pattern {
        Pat::Bind(_, inner) | Pat::Guard(inner, _) | Pat::And(inner, _) => {
            may_match_long(inner, symbol, set)
        }
        Pat::Or(cases) => cases.iter().any(|case| may_match_long(case, symbol, set)),
        Pat::List(list) if !list.collapses() && list.of.symbol().is_some() => {
            let is_own = list
                .of
                .symbol()
                .is_some_and(|own| own.number == symbol.number);
            let most = Item::total_width(&list.items).1;
            is_own && most.is_none_or(|most| most > limits::SIEVED_ITEMS)
        }
        Pat::Node(_, variant, fields) if *variant == symbol.variant => {
            let own = set.tags.iter().filter(|(other, _)| other == symbol);
            let mut tags = own.flat_map(|(_, tags)| tags);
            !tags.any(|(field, tag)| fields[*field].excludes(tag))
        }
        other => other.heads().contains(symbol.variant as u128),
    }
}

impl Split {
    /// Adds `rule`, and gives whether the sieve finds all its matches, so that later rules may follow.
    fn add(&mut self, rule: &Rule) -> bool {
        let Some(list) = application(&rule.pattern) else {
            return false;
        };
        let Parts {
            mut items,
            rest,
            narrowed,
        } = split(list, rule);
        if items.is_empty() || Item::total_width(&list.items).0 > limits::SIEVED_ITEMS {
            return false;
        }
        let is_shared = |variable: &VarId| {
            items.len() > 1 && items.iter().all(|item| surely_binds(item, *variable))
        };
        let shared: Vec<VarId> = (0..rule.variables.len())
            .map(VarId)
            .filter(is_shared)
            .collect();

        let is_plain = |part: Part<'_>| !matches!(part, Part::Pat(Pat::Extract(_) | Pat::Hole(_)));
        let is_whole =
            matches!(rule.pattern, Pat::List(_)) && rule.pattern.part().walk().all(is_plain);
        let is_read = |variable: VarId| {
            rule.code()
                .iter()
                .any(|code| code.reads.contains(&variable))
        };
        let is_local = is_whole
            && rule
                .clauses
                .iter()
                .all(|clause| matches!(clause, Clause::If(_)))
            && rest.is_some_and(|rest| !rest.is_some_and(is_read));
        let mut local = rule.clone();
        if !is_local {
            items = items.iter().map(|item| relaxed(item, &shared)).collect();
        }
        let step = rest
            .flatten()
            .filter(|_| is_local)
            .and_then(|rest| self.step(rule, rest));
        let (effect, pieces) = step.unwrap_or((Effect::Halt, Vec::new()));
        if effect == Effect::Halt {
            // The ordinary rule will ask its guards, and one that accepts must not be asked twice.
            local.clauses.clear();
        }
        local.body = Body::Template(Template {
            ty: self.picked.clone(),
            kind: TemplateKind::List(pieces),
        });
        // The rule as it is written has the warnings for unused variables.
        for variable in &mut local.variables {
            variable.is_private = true;
        }
        let filter = |item: &Pat| Rule {
            pattern: relaxed(item, &shared),
            clauses: Vec::new(),
            ..local.clone()
        };
        let filters = items.iter().map(filter).collect();

        let is_single_somewhere = |variable: &VarId| {
            let mut singles = list.items.iter().filter_map(Item::single);
            singles.any(|item| surely_binds(item, *variable))
        };
        let is_only_here = |variable: &VarId| {
            let singles = list.items.iter().filter_map(Item::single);
            let mut parts = singles.flat_map(|item| item.part().walk());
            !is_read(*variable) && parts.all(|part| part.variable() != Some(*variable))
        };
        let (spreading, others): (Vec<VarId>, Vec<VarId>) = narrowed
            .iter()
            .partition(|variable| shared.contains(variable) && is_single_somewhere(variable));

        let are_copies =
            matches!(&list.items[..], [a, b, _] if a == b && items[0].as_variable().is_some());
        let has_guard = !rule.clauses.is_empty() || rule.pattern.part().has_code();
        local.pattern = self.list_of(items);
        self.rules.push(Sieved {
            rule: local,
            effect,
            filters,
            scans: has_guard || !shared.is_empty() && !are_copies,
            shared,
            spreading,
        });
        others.iter().all(is_only_here)
    }

    fn list_of(&self, items: Vec<Pat>) -> Pat {
        let list = self.picked.list().expect("the picked operands are a list");
        Pat::List(Rc::new(ListPattern {
            of: ListOf::List(list.clone()),
            items: items.into_iter().map(Item::One).collect(),
            collapse: Collapse::Never,
        }))
    }

    /// The operands that the template of `rule` puts beside its `rest`, if it does nothing else.
    fn step(&mut self, rule: &Rule, rest: VarId) -> Option<(Effect, Vec<Piece>)> {
        let Body::Template(template) = &rule.body else {
            return None;
        };
        if template.variables().filter(|&used| used == rest).count() != 1 {
            return None;
        }
        let is_rest = |piece: &Piece| piece.template().variable() == Some(rest);
        let (effect, pieces, fields) = match &template.kind {
            TemplateKind::Variable(_)
                if self.symbol.metadata().all(|(_, field)| !field.is_kept()) =>
            {
                (Effect::Back, &[][..], &[][..])
            }
            TemplateKind::Apply {
                symbol,
                operands,
                fields,
                ..
            } if *symbol == self.symbol => match &operands[..] {
                [pieces @ .., last] if is_rest(last) => (Effect::Front, pieces, &fields[..]),
                [first, pieces @ ..] if is_rest(first) => (Effect::Back, pieces, &fields[..]),
                _ => return None,
            },
            _ => return None,
        };

        if !fields.is_empty() {
            self.fields = fields.to_vec();
        }
        Some((effect, pieces.to_vec()))
    }
}

/// The operand patterns that every match of `pattern` fits.
fn application(pattern: &Pat) -> Option<&ListPattern> {
    match pattern {
        Pat::Bind(_, inner) | Pat::Guard(inner, _) | Pat::And(inner, _) => application(inner),
        Pat::List(list) if !list.collapses() && !list.names_wrapper() => Some(list),
        _ => None,
    }
}

fn split(list: &ListPattern, rule: &Rule) -> Parts {
    let is_free =
        |name: &Option<VarId>| name.is_none_or(|name| !rule.variables[name.0].is_repeated);
    let is_run =
        |item: &Item| matches!(item, Item::Run(Run { name, unit: None, .. }) if is_free(name));
    let is_several = |item: &Item| matches!(item, Item::Several(name) if is_free(name));
    let run = list.items.iter().position(is_run);
    let at = run.or_else(|| list.items.iter().rposition(is_several));
    let mut split = Parts {
        items: Vec::new(),
        rest: at.map(|at| list.items[at].part().variable()),
        narrowed: Vec::new(),
    };
    let others = list
        .items
        .iter()
        .enumerate()
        .filter(|(number, _)| Some(*number) != at);
    for (_, item) in others {
        match item {
            Item::One(pattern) => split.items.push(pattern.clone()),
            Item::Several(name) => {
                split.items.push(name.map_or(Pat::Any, Pat::variable));
                split.narrowed.extend(*name);
            }
            Item::Guard(guard) if let Some(last) = split.items.last_mut() => {
                *last = Pat::Guard(Rc::new(last.clone()), guard.clone());
            }
            Item::Guard(_)
            | Item::Default(..)
            | Item::Run(_)
            | Item::Optional(..)
            | Item::Either(_)
            | Item::Named(..) => split.rest = None,
        }
    }
    split
}
