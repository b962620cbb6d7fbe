//! `all` blocks.

use proc_macro2::TokenStream;

use super::arm::{Arm, condition};
use super::context::{Context, local, number};
use super::dispatch::{Register, Route, Router, arm_code, pack, route};
use super::matching::{body, graph, root};
use super::search::{Acceptor, Search};
use super::template::Lets;
use crate::automaton::Automaton;
use crate::automaton::places::{ChoiceOp, Op, TestOp};
use crate::planning::{Block, Stage};
use crate::syntax;

/// The search of an `all` block, with what the iterator keeps for it.
struct Searching {
    code: TokenStream,
    facts: TokenStream,
    /// Its own state: the first value, the shape, and the pattern that names the parts.
    state: TokenStream,
    shape: TokenStream,
    names: TokenStream,
}

pub fn all_block(
    cx: Context<'_>,
    block: Block<'_>,
    subject: &TokenStream,
    capture: Option<syn::Token![move]>,
    stage: &Stage<'_>,
) -> TokenStream {
    let rt = cx.rt;
    let (value, reference) = root(cx, subject, &block.written.ty, block.subject);
    let Searching {
        code,
        facts,
        state,
        shape,
        names,
    } = if stage.automaton.has_few_matches() {
        at_once(cx, block, stage)
    } else {
        resumable(cx, block, stage)
    };
    let yielded = if tests_placements(&stage.automaton) {
        code!(<#rt::Yielded as #rt::Default>::default())
    } else {
        code!(())
    };
    let item = stage.rules.is_empty().then(|| code!(::<()>));
    let allowed = block.written.allow_deprecated();
    let (nodes, opening) = match graph(cx, block) {
        Some(graph) => {
            let views = cx.new_views();
            let opening = cx.open_views(&code!(__store.part(|__all| &__all.2.1)));
            (
                code!((#graph, #views)),
                code!(let __graph = __store.now().2.0; #opening),
            )
        }
        None => (code!(()), TokenStream::new()),
    };
    code!(#rt::matches(
        (#value, #facts, #nodes),
        #rt::identity::<for<'__life> fn(&'__life ()) -> (_, #shape)>(|_| (#yielded, #state)),
        #capture |__store, __state, __sink| {
            let (__yielded, #names) = &mut __state.0;
            let __root = __store.now().0;
            let __facts = __store.part(|__all| &__all.1);
            #opening
            let __subject = #reference;
            #allowed
            let () = { #code };
            #rt::None #item
        },
    ))
}

fn tests_placements(automaton: &Automaton) -> bool {
    let mut last_goals = automaton.lines.iter().flat_map(|line| line.goals.last());
    last_goals.any(|goal| {
        matches!(
            automaton.places[goal.place()].op,
            Op::Test(TestOp::IsNew(..))
        )
    })
}

/// Finds all matches at the first call, and then yields the value of each one's body.
fn at_once<'a>(cx: Context<'a>, block: Block<'a>, stage: &'a Stage<'a>) -> Searching {
    let rt = cx.rt;
    let automaton = &stage.automaton;
    let arms = block.arms(stage);
    let (router, registers) = route(cx, automaton, &arms);
    let collector = Collector {
        router: &router,
        registers: &registers,
    };
    let mut search = Search::new(cx, automaton, &collector, None);
    let code = search.emit(None);
    let arms = arms.iter().zip(&router.routes).map(|(arm, route)| {
        let attributes = arm.attributes(block.written);
        let body = body(cx, arm);
        let body = code!(match () { () => #body });
        let arm = arm_code(cx, automaton, arm, route, &router, body);
        code!(#attributes #arm,)
    });
    let mut searching = code!(let () = '__found: { #code };);
    if search.is_large() {
        // What is left of the iterator's closure is then inlined where its matches are used.
        searching = code!(#rt::apart(|| { #searching #rt::None::<()> }););
    }
    let names = registers.iter().map(|register| &register.name);
    let shapes = registers.iter().map(|register| &register.shape);
    let code = code! {
        if __found.start() { #searching }
        while let #rt::Some((__line, #(#names,)*)) = __found.take() {
            let __item = match __line { #(#arms)* 0u32.. => continue };
            match __sink { #rt::Some(__sink) => __sink(__item), #rt::None => return #rt::Some(__item) }
        }
    };
    Searching {
        code,
        facts: search.anchored_facts(),
        state: code!(#rt::Found::Unknown),
        shape: code!(#rt::Found<(_, #(#rt::Option<#shapes>,)*)>),
        names: code!(__found),
    }
}

/// Notes each match in `__found`, with a value or `None` for each register.
struct Collector<'a> {
    router: &'a Router<'a>,
    registers: &'a [Register],
}

impl Acceptor for Collector<'_> {
    fn accept(&self, search: &mut Search<'_>, line: usize, _: bool) -> TokenStream {
        let rt = search.cx.rt;
        let (arm, at) = self.router.of_line[&line];
        let Route::Registers(own) = &self.router.routes[arm] else {
            unreachable!("the guards of `all` run in its arms")
        };
        let mut values = vec![code!(#rt::None); self.registers.len()];
        let parcels = self.router.arms[arm].sent(at, &search.automaton.places);
        for (name, (_, parcel)) in own.iter().zip(parcels) {
            let value = pack(search, parcel);
            if let Some(index) = self.registers.iter().position(|other| other.name == *name) {
                values[index] = code!(#rt::Some(#value));
            }
        }
        let line = number(line);
        code!(__found.push((#line, #(#values,)*));)
    }

    fn leave(&self, _: &TokenStream) -> TokenStream {
        TokenStream::new()
    }

    fn rule_name(&self, _: usize) -> String {
        String::new()
    }
}

/// Stops at each match, and goes on from there at the next call.
fn resumable<'a>(cx: Context<'a>, block: Block<'a>, stage: &'a Stage<'a>) -> Searching {
    let rt = cx.rt;
    let may_go_on = !stage
        .automaton
        .choices()
        .any(|op| matches!(op, Op::Choice(ChoiceOp::Deep(..))));
    let yielder = Yielder {
        block: block.written,
        arms: block.arms(stage),
        may_go_on,
    };
    let mut search = Search::new(cx, &stage.automaton, &yielder, None);
    let resume = local("resume", 0);
    let code = search.emit(Some(resume.clone()));
    let slots = search.slots.names();
    let shapes = &search.slots.shapes;
    let empty = slots.iter().map(|_| code!(#rt::None));
    let storage = search.storage.iter();
    let prelude = &search.prelude;
    Searching {
        code: code!(#(let mut #storage = #rt::None;)* let mut #resume = *__saved; #prelude #code),
        facts: search.anchored_facts(),
        state: code!((0u32, #(#empty,)*)),
        shape: code!((_, #(#rt::Option<#shapes>,)*)),
        names: code!((__saved, #(#slots,)*)),
    }
}

/// Runs each arm where its rule matches, and returns its value from the iterator's closure.
struct Yielder<'a> {
    block: &'a syntax::Block,
    arms: Vec<Arm<'a>>,
    /// Whether it can hand a match to a sink. `deep` learns of a match only by being resumed.
    may_go_on: bool,
}

impl Acceptor for Yielder<'_> {
    fn accept(&self, search: &mut Search<'_>, line: usize, _: bool) -> TokenStream {
        let cx = search.cx;
        let rt = search.cx.rt;
        let automaton = search.automaton;
        let arm = &self.arms[self.arms.partition_point(|arm| arm.lines[0].0 < line)];
        let mut lets = Lets::default();
        arm.bind(
            cx,
            |_, variable| search.reading(&automaton.lines[line].bindings[&variable]),
            &mut lets,
        );
        let body = body(cx, arm);
        let mut conditions = lets.conditions();
        conditions.extend(arm.guards().map(|guard| condition(cx, guard)));
        let (resume, number) = search.next_yield();
        let attributes = arm.attributes(self.block);
        let stop = code!({ *__saved = #number; return #rt::Some(__item); });
        let deliver = if self.may_go_on {
            code!(match __sink { #rt::Some(__sink) => __sink(__item), #rt::None => #stop })
        } else {
            stop
        };
        code!(match #resume {
            #number => #resume = 0,
            #attributes
            _ if true #(&& #conditions)* => { let __item = match () { () => #body }; #deliver }
            _ => {}
        })
    }

    fn leave(&self, _: &TokenStream) -> TokenStream {
        TokenStream::new()
    }

    fn rule_name(&self, _: usize) -> String {
        String::new()
    }
}
