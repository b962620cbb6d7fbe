//! An `impl Rewrite`, for core's walks by value.

use std::marker::PhantomData;

use termatch::__rt::keys::Static;
use termatch::__rt::{
    self as rt, Appetite, Budget, Forcing, Mode, Outcome, Pass, Run, Walk, apply,
};
use termatch::Rewrite;

use super::children::{Passing, fields_of, passage};
use super::data::{Data, id};
use super::paths::{self, Path};
use super::runtime::{Failed, Finish, Rules, Runtime};
use super::search::{Building, routed_match, values_at};
use super::sieve;
use super::template::Builder;
use crate::model::{Template, TemplateKind};
use crate::plan::{
    Action, ApplicationChildren, Children, Function, Lookup, Numbered, Operands, Search, Shortcut,
    Way,
};

/// The frames of the interpreter are large.
pub const APPETITE: Appetite = Appetite::optimized(64, &[1024], true);

/// A set of rules with the strategy `Y`.
pub struct Set<Y>(pub Rules, pub PhantomData<Y>);

/// One of core's three strategies.
pub trait Strategy: rt::Strategy + 'static {
    const IN_PLACE: apply::Strategy;

    fn forcing(_: &mut Run<Self>) -> &mut Forcing {
        panic!("only a lazy set has demands")
    }
}

impl Strategy for rt::Innermost<()> {
    const IN_PLACE: apply::Strategy = apply::Strategy::Innermost;
}

impl Strategy for rt::Outermost<()> {
    const IN_PLACE: apply::Strategy = apply::Strategy::Outermost;
}

impl Strategy for rt::Lazy<()> {
    const IN_PLACE: apply::Strategy = apply::Strategy::Lazy;

    fn forcing(run: &mut Run<Self>) -> &mut Forcing {
        run.forcing()
    }
}

impl<Y: Strategy> Rewrite<Data> for Set<Y> {}

impl<Y: Strategy> rt::Rules<Data> for Set<Y> {
    type Held = Data;
    type State = Y;

    const __APPETITE: Appetite = APPETITE;

    fn __clauses() -> u64 {
        Rules::current().program.rewriting().open_ended_clauses
    }

    fn __repeats() -> bool {
        Rules::current().program.rewriting().repeats_by_value
    }

    fn __reach(term: &Data) -> usize {
        Rules::current().program.reach(term)
    }

    fn __is_inert(term: &Data) -> bool {
        Rules::current()
            .program
            .impl_of(term)
            .inert
            .contains(&term.variant().1)
    }

    fn __is_wrapper(term: &Data) -> bool {
        term.is_wrapper()
    }

    fn __is_associative(term: &Data) -> bool {
        term.applies_associative_symbol()
    }
}

impl<Y: Strategy> rt::Reduce<Data, Y> for Set<Y> {
    type Key = Static;

    fn __reduce<M: Mode>(&mut self, run: &mut Run<Y>, term: Data) -> Data {
        let rules = self.0.clone();
        match rules
            .program
            .impl_of(&term)
            .functions
            .get(&term.variant().1)
        {
            Some(&function) => self.function::<M>(run, function, term),
            None => term,
        }
    }

    fn __normalize_standing<M: Mode>(&mut self, run: &mut Run<Y>, term: &mut Data) -> bool {
        let is_standing = self.0.program.rewriting().is_standing;
        if is_standing {
            paths::take(Path::Standing);
            rt::normalize_standing::<M, _, _, _>(self, run, term);
        }
        is_standing
    }

    fn __operands<P: Pass<State = Y>>(walk: &mut Walk<'_, Self, P>, term: Data) -> Data {
        let rules = Rules::current();
        let Operands::Fields {
            applications,
            variants,
        } = &rules.program.impl_of(&term).operands
        else {
            panic!("no generated impl is for a list")
        };
        match applications
            .iter()
            .find(|own| own.symbol.variant == term.variant().1)
        {
            Some(application) => flat_operands(walk, application, term),
            None => fields(walk, fields_of(variants, &term), term, &[]),
        }
    }
}

impl<Y: Strategy> rt::Standing<Data, Y> for Set<Y> {
    fn __operands<M: Mode>(&mut self, run: &mut Run<Y>, term: &mut Data) {
        let rules = self.0.clone();
        let Operands::Fields { variants, .. } = &rules.program.impl_of(term).operands else {
            panic!("no generated impl is for a list")
        };
        for (number, _) in fields_of(variants, term) {
            match &mut term.fields_mut()[*number] {
                Data::List(items) => items
                    .iter_mut()
                    .for_each(|item| rt::normalize_standing::<M, _, _, _>(self, run, item)),
                operand => rt::normalize_standing::<M, _, _, _>(self, run, operand),
            }
        }
    }

    fn __reduce<M: Mode>(&mut self, run: &mut Run<Y>, term: &mut Data) {
        *term = rt::Reduce::__reduce::<M>(self, run, term.take());
    }
}

impl<Y: Strategy> Set<Y> {
    fn function<M: Mode>(&mut self, run: &mut Run<Y>, number: usize, node: Data) -> Data {
        if !M::ACTIVE || run.budget.is_exhausted() {
            return node;
        }
        let rules = self.0.clone();
        let function = &rules.program.rewriting().functions[number];
        assert!(
            function.variants.contains(&node.variant().1),
            "a function is called only for its variants"
        );
        let mut lookups = function.lookups.iter().filter(|_| !M::LIMITED);
        if let Some(result) = lookups.find_map(|lookup| look_up(lookup, &node)) {
            paths::take(Path::Lookup);
            run.note_steps();
            return result;
        }
        steps(
            &rules,
            function,
            &mut Call::<Y, M> {
                set: self,
                run,
                mode: PhantomData,
            },
            node,
            M::LIMITED,
        )
    }
}

fn look_up(lookup: &Lookup, node: &Data) -> Option<Data> {
    if node.variant().1 != lookup.variant {
        return None;
    }
    let mut entry = 0;
    for operand in node.fields().iter().rev() {
        let mut constants = lookup.constants.iter();
        let rank = constants.position(|&constant| constant == operand.variant().1)?;
        entry = entry * lookup.constants.len() + rank;
    }
    lookup.results[entry].as_ref().map(Data::constant)
}

/// The loop of a function.
fn steps(
    rules: &Rules,
    function: &Function,
    runtime: &mut dyn Building,
    mut node: Data,
    is_limited: bool,
) -> Data {
    let program = &*rules.program;
    let mut rounds = 0;
    while !runtime.budget().is_exhausted() {
        if runtime.is_deep() && sieve::THRESHOLDS.is_due(&mut rounds) {
            let mut sieves = function.sieves.iter();
            if sieves.any(|own| sieve::by_value(rules, own, runtime, &mut node)) {
                continue;
            }
        }
        let Some(found) = routed_match(program, &function.matcher, &node, runtime).unwrap() else {
            break;
        };
        let Action::Rewrite { written, shortcut } = &found.arm.action else {
            panic!("a function has only steps by value")
        };
        if !runtime.may_fire(function.owner, found.arm.rule) {
            break;
        }
        rules.note_step(function.owner, found.arm.rule, || node.canonical());
        let analyzed = &program.rewriting().impls[function.owner].analyzed;
        let mut parts = (analyzed.get(&found.arm.rule).into_iter()).flat_map(Template::walk);
        if parts.any(|part| part.is_stable() && matches!(part.kind, TemplateKind::Apply { .. })) {
            paths::take(Path::Settled);
        }
        let build = match shortcut {
            Some(Shortcut::Descent { search, .. }) if runtime.is_deep() => {
                node = descend(rules, search, runtime.budget(), node);
                continue;
            }
            Some(Shortcut::Analyzed(build)) if runtime.is_deep() => {
                paths::take(Path::Analyzed);
                build
            }
            Some(Shortcut::ByLimit { limited, unlimited }) if runtime.is_deep() => {
                paths::take(Path::ByLimit);
                if is_limited { limited } else { unlimited }
            }
            _ => written,
        };
        let mut builder = Builder::new(program, runtime);
        builder.excise(&found, build, &mut node);
        node = builder
            .build(found, build, &mut || node.take())
            .into_target();
        if !builder.is_tail_call || !runtime.is_deep() {
            break;
        }
        assert!(
            function.variants.contains(&node.variant().1),
            "a tail call stays in its function"
        );
    }
    node
}

/// Walks down the fields of `node` for as long as `search` matches. The first of those steps has been counted.
fn descend(rules: &Rules, search: &Search, budget: &mut Budget, mut node: Data) -> Data {
    paths::take(Path::Descent);
    let Action::Descend(next) = &search.arms[0].action else {
        panic!("a descent has one arm")
    };
    let mut steps = budget.spare_steps() + 1;
    while steps > 0
        && let Some(fields) = values_at(
            &rules.program,
            search,
            &Data::Tuple(node.fields().to_vec()),
            next,
        )
    {
        let (family, variant) = node.variant();
        node = Data::node(family, variant, fields);
        steps -= 1;
    }
    budget.spend_down_to(steps);
    node
}

/// A call of a function in the mode `M`.
struct Call<'c, Y: Strategy, M> {
    set: &'c mut Set<Y>,
    run: &'c mut Run<Y>,
    mode: PhantomData<M>,
}

impl<Y: Strategy, M: Mode> Runtime for Call<'_, Y, M> {
    fn is_deep(&self) -> bool {
        M::DEEP
    }

    fn budget(&mut self) -> &mut Budget {
        &mut self.run.budget
    }

    fn forcing(&mut self) -> &mut Forcing {
        Y::forcing(self.run)
    }

    fn has_company(&self) -> bool {
        false
    }

    fn may_fire(&mut self, block: usize, rule: usize) -> bool {
        self.run.fire::<M>(self.set.0.name(block, rule), rule)
    }

    fn settle(&mut self, terms: &Children, value: Data) -> Result<Data, Failed> {
        let version = self.run.version();
        let value = match M::DEEP {
            true => value,
            false => walked(
                &mut rt::settling(self.set, self.run),
                terms,
                value.into_target(),
                &[],
            ),
        };
        self.run.restore_version(version);
        Ok(value)
    }

    fn call(&mut self, function: usize, node: Data) -> Data {
        self.set.function::<M::Inner>(self.run, function, node)
    }

    fn walk(&mut self, how: Finish, terms: Option<&Children>, value: Data) -> Data {
        match (how, terms) {
            (Finish::Normalize, Some(terms)) => walked(
                &mut rt::innermost::<M, _, _>(self.set, self.run),
                terms,
                value,
                &[],
            ),
            (Finish::Lift, Some(terms)) => walked(
                &mut rt::lifting::<M, _, _>(self.set, self.run),
                terms,
                value,
                &[],
            ),
            (Finish::Join, _) => {
                let nesting =
                    rt::nesting(rt::Node::symbol(value.head()), rt::DERIVED, |_: &Data| true);
                rt::innermost::<M, _, _>(self.set, self.run).joining::<Data, _>(
                    value.into_target(),
                    Outcome::bare,
                    &nesting,
                )
            }
            (Finish::Lift, None) => rt::lifting::<M, _, _>(self.set, self.run).operands(value),
            (Finish::Normalize | Finish::Flatten, _) => rt::flatten_root(self.set, self.run, value),
        }
    }
}

/// `value`, after `walk` has been to each of its terms.
fn walked<Y: Strategy, P: Pass<State = Y>>(
    walk: &mut Walk<'_, Set<Y>, P>,
    children: &Children,
    value: Data,
    passing: &Passing<'_>,
) -> Data {
    match (&children.way, value) {
        (Way::Term, Data::Pointer(pointer)) => {
            paths::take(Path::SharedByValue);
            Data::Pointer(walk.operand::<Data, _>(pointer, Outcome::bare))
        }
        (Way::Term, term) => walk.operand::<Data, _>(term, Outcome::bare),
        (Way::Pointer { target, .. }, Data::Pointer(pointer))
            if !matches!(target.way, Way::Term) =>
        {
            Data::Pointer(walk.pointer(Static, pointer, |walk, value| {
                walked(walk, target, value, passing)
            }))
        }
        (Way::Pointer { target, .. }, value) => walked(walk, target, value, passing),
        (Way::List(item), list) => {
            Data::List(walk.list(Static, list.into_fields(), |walk, value| {
                walked(walk, item, value, passing)
            }))
        }
        (Way::Through { .. } | Way::Again(_), node) => {
            paths::take(Path::Through);
            let (variants, passing) = passage(children, passing);
            walk.passage(node, |walk, node| {
                fields(walk, fields_of(variants, &node), node, &passing)
            })
        }
        _ => panic!("no generated type has such a field"),
    }
}

fn fields<Y: Strategy, P: Pass<State = Y>>(
    walk: &mut Walk<'_, Set<Y>, P>,
    fields: &[Numbered],
    mut node: Data,
    passing: &Passing<'_>,
) -> Data {
    for (number, children) in fields {
        let field = &mut node.fields_mut()[*number];
        *field = walked(walk, children, field.take(), passing);
    }
    node
}

/// Goes through the flat operands of an associative symbol.
fn flat_operands<Y: Strategy, P: Pass<State = Y>>(
    walk: &mut Walk<'_, Set<Y>, P>,
    application: &ApplicationChildren,
    node: Data,
) -> Data {
    let (symbol, labels) = (&application.symbol, node.labels());
    let mut item = &application.operands[0].1;
    if let Way::List(inside) = &item.way {
        item = inside;
    }
    let nesting = rt::nesting(id(symbol), rt::DERIVED, |inner: &Data| {
        inner.nests_in(symbol, &labels)
    });
    let each = |walk: &mut Walk<'_, Set<Y>, P>, operand| walked(walk, item, operand, &[]);
    let split = |inner: Data| inner.head().stored_operands().to_vec();
    if symbol.list().is_some() {
        let operands = walk.flat_list(
            Static,
            split(node),
            &rt::Associative::new(nesting, split),
            each,
        );
        return Data::application(symbol, operands, &labels);
    }
    let split = |inner| match <[Data; 2]>::try_from(split(inner)) {
        Ok([left, right]) => (left, right, ()),
        Err(_) => panic!("the symbol has two fields"),
    };
    let join = |left, right, ()| Data::application(symbol, vec![left, right], &labels);
    walk.flat_pair(node, &rt::Pairs::new(nesting, split, join), each)
}
