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
    Body, Clause, Collapse, Container, FamilyRef, Item, Laws, List, ListOf, ListPattern, Part, Pat,
    Piece, Rule, RuleSet, Run, SymbolRef, Template, TemplateKind, Ty, Type, VarId,
};
use crate::plan::ir::Worth;

/// The sieve of one associative and commutative symbol.
pub struct Split {
    pub symbol: SymbolRef,
    /// The fields of an application besides its operands, as each step gives them.
    pub fields: Vec<(usize, Template)>,
    /// A list of operands, which is the subject of each of the rules.
    pub picked: Type,
    pub rules: Vec<Sieved>,
    /// Whether no other rule may match a long application.
    pub is_complete: bool,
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

/// For each symbol of `family` that has rules, as many of those as a sieve can follow.
pub fn sieves(family: &FamilyRef, set: &RuleSet) -> Vec<Split> {
    let has_rules = |symbol: &SymbolRef| {
        let mut rules = set.rules.iter();
        rules.any(|rule| rule.pattern.heads().contains(symbol.variant as u128))
    };
    let symbols = family.symbols().filter(can_be_loose).filter(has_rules);
    let splits = symbols.filter_map(|symbol| first_rules(symbol, set));
    splits
        .filter(|split| split.is_complete || !split.rules.is_empty())
        .collect()
}

fn can_be_loose(symbol: &SymbolRef) -> bool {
    // A sieve puts new operands anywhere, and looks only at the few that a rule names.
    let has_loose_operands: bool = match symbol.laws {
        Laws::AssociativeCommutative => true,
        Laws::None | Laws::Commutative | Laws::Associative => false,
    };
    has_loose_operands
        && !symbol.family.is_linked
        && !symbol.family.holds_references()
        && symbol.labels().is_empty()
        && symbol
            .list()
            .is_none_or(|list| list.fixed_length().is_none())
        && symbol.fields().iter().all(|field| !field.is_alike)
}

/// The rules for `symbol`, up to the first whose matches a sieve may miss.
fn first_rules(symbol: SymbolRef, set: &RuleSet) -> Option<Split> {
    let picked: Type = Rc::new(Ty::List(List {
        container: Container::Vec,
        is_unordered: false,
        item: symbol.operand_type().clone(),
    }));
    let mut sieve: Split = Split {
        symbol,
        fields: Vec::new(),
        picked,
        rules: Vec::new(),
        is_complete: true,
    };
    let is_unfit = |rule: &Rule| rule.pattern.names_wrapper() || gives_field(rule, &sieve.symbol);
    if set.rules.iter().any(is_unfit) {
        return None;
    }
    for rule in &set.rules {
        let is_relevant: bool = may_match_long(&rule.pattern, &sieve.symbol, set);
        if is_relevant && (sieve.rules.len() == limits::SIEVED_RULES || !sieve.add(rule)) {
            sieve.is_complete = false;
            break;
        }
    }
    Some(sieve)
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
            let is_own: bool = list
                .of
                .symbol()
                .is_some_and(|own| own.number == symbol.number);
            let most: Option<usize> = Item::total_width(&list.items).1;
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
    /// The rules up to the last whose steps the sieve makes.
    pub fn up_to_last_step(&self) -> &[Sieved] {
        let last: Option<usize> = (self.rules.iter()).rposition(|rule| rule.effect != Effect::Halt);
        &self.rules[..last.map_or(0, |last| last + 1)]
    }

    pub fn worth(&self) -> Worth {
        let rules: &[Sieved] = self.up_to_last_step();
        let list: Option<&List> = self.symbol.list();
        let is_bag: bool = list.is_some_and(|list| list.container == Container::Bag);
        if is_bag && rules.iter().any(|rule| rule.scans) {
            Worth::UnlessObserved
        } else if is_bag || rules.is_empty() {
            Worth::Never
        } else {
            Worth::Always
        }
    }

    /// Adds `rule`, and gives whether the sieve finds all its matches, so that later rules may follow.
    fn add(&mut self, rule: &Rule) -> bool {
        let Some(list) = application(&rule.pattern) else {
            return false;
        };
        let parts: Parts = split(list, rule);
        if parts.items.is_empty() || Item::total_width(&list.items).0 > limits::SIEVED_ITEMS {
            return false;
        }
        let shared: Vec<VarId> = shared_variables(rule, &parts.items);
        let mut items: Vec<Pat> = parts.items;
        let mut step: Option<(Effect, Vec<Piece>)> = None;
        if !is_local(rule, parts.rest) {
            items = items.iter().map(|item| relaxed(item, &shared)).collect();
        } else if let Some(Some(rest)) = parts.rest {
            step = self.step(rule, rest);
        }
        let (effect, pieces) = step.unwrap_or((Effect::Halt, Vec::new()));
        let local: Rule = self.on_items(rule, &items, effect, pieces);
        let mut filters: Vec<Rule> = Vec::new();
        for item in &items {
            filters.push(Rule {
                pattern: relaxed(item, &shared),
                clauses: Vec::new(),
                ..local.clone()
            });
        }

        // A variable that is narrowed to one operand loses no match if nothing else depends on it, or if the sieve
        // can tell when its value is an application.
        let singles: Vec<&Pat> = list.items.iter().filter_map(Item::single).collect();
        let mut spreading: Vec<VarId> = Vec::new();
        let mut finds_all: bool = true;
        for variable in parts.narrowed {
            if shared.contains(&variable) && singles.iter().any(|item| surely_binds(item, variable))
            {
                spreading.push(variable);
            } else {
                let mut elsewhere = singles.iter().flat_map(|item| item.part().walk());
                finds_all &= !is_read(rule, variable)
                    && elsewhere.all(|part| part.variable() != Some(variable));
            }
        }

        let are_copies: bool =
            matches!(&list.items[..], [a, b, _] if a == b && items[0].as_variable().is_some());
        let has_guard: bool = !rule.clauses.is_empty() || rule.pattern.part().has_code();
        self.rules.push(Sieved {
            rule: local,
            effect,
            filters,
            scans: has_guard || !shared.is_empty() && !are_copies,
            shared,
            spreading,
        });
        finds_all
    }

    /// `rule` on a list of its `items`, with a list of these `pieces` as its result.
    fn on_items(&self, rule: &Rule, items: &[Pat], effect: Effect, pieces: Vec<Piece>) -> Rule {
        let mut local: Rule = rule.clone();
        local.pattern = self.list_of(items.to_vec());
        local.body = Body::Template(Template {
            ty: self.picked.clone(),
            kind: TemplateKind::List(pieces),
        });
        if effect == Effect::Halt {
            // The ordinary rule will ask its guards, and one that accepts must not be asked twice.
            local.clauses.clear();
        }
        // The rule as it is written has the warnings for unused variables.
        for variable in &mut local.variables {
            variable.is_private = true;
        }
        local
    }

    fn list_of(&self, items: Vec<Pat>) -> Pat {
        let list: &List = self.picked.list().expect("the picked operands are a list");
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

/// The variables that each of several `items` binds. Only operands that agree in those can fit the rule together.
fn shared_variables(rule: &Rule, items: &[Pat]) -> Vec<VarId> {
    let mut shared: Vec<VarId> = (0..rule.variables.len()).map(VarId).collect();
    shared.retain(|&variable| {
        items.len() > 1 && items.iter().all(|item| surely_binds(item, variable))
    });
    shared
}

/// Whether the items alone decide that `rule` matches, whatever its `rest` has.
fn is_local(rule: &Rule, rest: Option<Option<VarId>>) -> bool {
    let mut parts = rule.pattern.part().walk();
    let looks_further: bool =
        parts.any(|part| matches!(part, Part::Pat(Pat::Extract(_) | Pat::Hole(_))));
    let has_only_guards: bool = rule
        .clauses
        .iter()
        .all(|clause| matches!(clause, Clause::If(_)));
    let ignores_rest: bool = match rest {
        Some(Some(variable)) => !is_read(rule, variable),
        Some(None) => true,
        None => false,
    };
    matches!(rule.pattern, Pat::List(_)) && !looks_further && has_only_guards && ignores_rest
}

/// Whether the Rust code of `rule` reads `variable`.
fn is_read(rule: &Rule, variable: VarId) -> bool {
    rule.code()
        .iter()
        .any(|code| code.reads.contains(&variable))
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
    let run: Option<usize> = list.items.iter().position(is_run);
    let at: Option<usize> = run.or_else(|| list.items.iter().rposition(is_several));
    let mut split: Parts = Parts {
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
