//! `all` blocks.

use proc_macro2::TokenStream;
use syn::Ident;

use super::arm::WrittenArm;
use super::context::{Context, local, number};
use super::dispatch::{Delivery, Router};
use super::matching::{graph, subject};
use super::search::{Acceptor, SearchPrinter};
use super::template::Lets;
use crate::plan::{Every, Search};
use crate::syntax::{self, Head};

/// The search of an `all` block, with what the iterator keeps for it.
struct Searching {
    code: TokenStream,
    facts: TokenStream,
    /// The first value of its own state.
    state: TokenStream,
    /// The shape of that state.
    shape: TokenStream,
    /// The pattern that names its parts.
    names: TokenStream,
}

pub fn all_block(cx: Context<'_>, every: &Every) -> TokenStream {
    let rt: &TokenStream = cx.rt;
    let written: &syntax::Block = cx.blocks[0].written;
    let (value, reference) = subject(cx);
    let Searching {
        code,
        facts,
        state,
        shape,
        names,
    } = if every.is_eager {
        at_once(cx, &every.search)
    } else {
        resumable(cx, every)
    };
    let yielded: TokenStream = if every.remembers {
        code!(<#rt::Yielded as #rt::Default>::default())
    } else {
        code!(())
    };
    let end: TokenStream = if every.search.rules.is_empty() {
        code!(#rt::None::<()>)
    } else {
        code!(#rt::None)
    };
    let capture: Option<syn::Token![move]> = match written.head {
        Head::All { capture, .. } => capture,
        Head::Match { .. } | Head::Rewrite(_) => None,
    };
    let allowed: Option<TokenStream> = written.allow_deprecated();
    let (nodes, opening): (TokenStream, TokenStream) = match graph(cx) {
        Some(graph) => {
            let views: TokenStream = cx.new_views();
            let opening: TokenStream = cx.open_views(&code!(__store.part(|__all| &__all.2.1)));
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
        #[inline(always)] #capture |__store, __state, __sink| {
            let (__yielded, #names) = &mut __state.0;
            let __root = __store.now().0;
            let __facts = __store.part(|__all| &__all.1);
            #opening
            let __subject = #reference;
            #allowed
            let () = { #code };
            #end
        },
    ))
}

/// Finds all matches at the first call, and then yields the value of each one's body.
fn at_once(cx: Context<'_>, search: &Search) -> Searching {
    let rt: &TokenStream = cx.rt;
    let router: Router<'_> = Router::new(cx, search);
    let collector: Collector<'_> = Collector(&router);
    let mut printer: SearchPrinter<'_> = SearchPrinter::new(cx, search, &collector, None);
    let code: TokenStream = printer.print(None);
    let arms: Vec<TokenStream> = router.arms(|arm| {
        let body: TokenStream = arm.value();
        code!(match () { () => #body })
    });
    let mut searching: TokenStream = code!(let () = '__found: { #code };);
    if search.layout.is_large {
        // What is left of the iterator's closure is then inlined where its matches are used.
        searching = code!(#rt::apart(|| { #searching #rt::None::<()> }););
    }
    let names = router.registers.iter().map(|register| &register.name);
    let shapes = router.registers.iter().map(|register| &register.shape);
    Searching {
        code: code! {
            if __found.start() { #searching }
            while let #rt::Some((__line, #(#names,)*)) = __found.take() {
                let __item = match __line { #(#arms)* 0u32.. => continue };
                match __sink { #rt::Some(__sink) => __sink(__item), #rt::None => return #rt::Some(__item) }
            }
        },
        facts: printer.anchored_facts(),
        state: code!(#rt::Found::Unknown),
        shape: code!(#rt::Found<(_, #(#rt::Option<#shapes>,)*)>),
        names: code!(__found),
    }
}

/// Notes each match in `__found`, with a value or `None` for each register.
struct Collector<'a>(&'a Router<'a>);

impl Acceptor for Collector<'_> {
    fn accept(&self, printer: &mut SearchPrinter<'_>, line: usize, _: bool) -> TokenStream {
        let rt: &TokenStream = printer.cx.rt;
        let router: &Router<'_> = self.0;
        let (arm, at) = router.of_line[&line];
        let Delivery::Registers(own) = &router.deliveries[arm] else {
            unreachable!("the guards of `all` run in its arms")
        };
        let mut values: Vec<TokenStream> = vec![code!(#rt::None); router.registers.len()];
        for (name, (_, capture)) in own.iter().zip(router.arms[arm].sent(at)) {
            let value: TokenStream = printer.capture(capture);
            if let Some(index) = router
                .registers
                .iter()
                .position(|other| other.name == *name)
            {
                values[index] = code!(#rt::Some(#value));
            }
        }
        let line = number(line);
        code!(__found.push((#line, #(#values,)*));)
    }
}

/// Stops at each match, and goes on from there at the next call.
fn resumable(cx: Context<'_>, every: &Every) -> Searching {
    let rt: &TokenStream = cx.rt;
    let yielder: Yielder<'_> = Yielder {
        arms: WrittenArm::all(cx, &every.search),
        may_go_on: every.may_go_on,
    };
    let mut printer: SearchPrinter<'_> = SearchPrinter::new(cx, &every.search, &yielder, None);
    let resume: Ident = local("resume", 0);
    let code: TokenStream = printer.print(Some(resume.clone()));
    let slots: Vec<Ident> = printer.slots.names();
    let shapes: &[TokenStream] = &printer.slots.shapes;
    let empty = slots.iter().map(|_| code!(#rt::None));
    let storage = printer.storage.iter();
    let prelude: &TokenStream = &printer.prelude;
    let brief: Option<TokenStream> = (every.search.layout.glances)
        .then(|| code!(let __runs_once = __sink.is_some() && #resume == 0;));
    Searching {
        code: code!(#(let mut #storage = #rt::None;)* let mut #resume = *__saved; #brief #prelude #code),
        facts: printer.anchored_facts(),
        state: code!((0u32, #(#empty,)*)),
        shape: code!((_, #(#rt::Option<#shapes>,)*)),
        names: code!((__saved, #(#slots,)*)),
    }
}

/// Runs each arm where its rule matches, and returns its value from the iterator's closure.
struct Yielder<'a> {
    arms: Vec<WrittenArm<'a>>,
    may_go_on: bool,
}

impl Acceptor for Yielder<'_> {
    fn accept(&self, printer: &mut SearchPrinter<'_>, line: usize, _: bool) -> TokenStream {
        let rt: &TokenStream = printer.cx.rt;
        let arm: WrittenArm<'_> =
            self.arms[self.arms.partition_point(|own| own.arm.lines[0].0 < line)];
        let bindings = &printer.automaton.lines[line].bindings;
        let mut lets: Lets = Lets::default();
        arm.bind(
            |_, variable| printer.reading(&bindings[&variable]),
            &mut lets,
        );
        let mut conditions: Vec<TokenStream> = lets.conditions();
        conditions.extend(arm.conditions());
        let body: TokenStream = arm.value();
        let attributes: TokenStream = arm.attributes();
        let (resume, number) = printer.next_yield();
        let mut deliver: TokenStream = code!({ *__saved = #number; return #rt::Some(__item); });
        if self.may_go_on {
            deliver =
                code!(match __sink { #rt::Some(__sink) => __sink(__item), #rt::None => #deliver });
        }
        code!(match #resume {
            #number => #resume = 0,
            #attributes
            _ if true #(&& #conditions)* => { let __item = match () { () if true => #body, () => #rt::failed() }; #deliver }
            _ => {}
        })
    }
}
