//! One step by value.
//!
//! A step stands inside three labelled blocks. It leaves `'__result` with the function's result, `'__again` with a
//! node for the next round of the function's loop, and `'__refused` if the steps have run out.

use proc_macro2::{Literal, TokenStream};
use syn::Ident;

use crate::automaton::places::{PlaceId, Places};
use crate::emit::arm::WrittenArm;
use crate::emit::context::{local, maybe, number};
use crate::emit::dispatch::dispatch_steps;
use crate::emit::impls::Impls;
use crate::emit::rewrite::excision::declare_tools;
use crate::emit::search::{Acceptor, SearchPrinter};
use crate::emit::template::ValuePrinter;
use crate::model::{FamilyRef, Pointer};
use crate::plan::{Action, Build, Function, Search, Shortcut, Takes};

/// How the code of a step has its node.
pub(super) struct Holding {
    /// What the searches look at.
    pub subject: TokenStream,
    /// The node, moved out of its place.
    pub owned: TokenStream,
}

impl Holding {
    /// In the variable `__node`.
    pub fn in_variable(function: &Function) -> Self {
        let subject: TokenStream = match function.convention.takes {
            Takes::Node | Takes::Fields => code!(&__node),
            Takes::BorrowedFields => code!(__node),
        };
        Self {
            subject,
            owned: code!(__node),
        }
    }
}

/// The block `'__result`, which makes the step of the first rule that matches. Without one, it jumps as `otherwise` does.
pub(super) fn searches<'a>(
    impls: &'a Impls<'a>,
    owner: usize,
    searches: &'a [Search],
    holding: &Holding,
    otherwise: TokenStream,
) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let ty: &syn::Type = impls.node_type(owner);
    let subject: &TokenStream = &holding.subject;
    let mut code: TokenStream = otherwise;
    for search in searches.iter().rev() {
        let opening = |arm: Option<WrittenArm<'a>>| {
            let may_fire: TokenStream =
                arm.map_or_else(|| fire_found(impls, search), WrittenArm::fire);
            code!(if !#may_fire { break '__refused })
        };
        let rest = |arm: WrittenArm<'a>| step(impls, arm, &holding.owned);
        code = dispatch_steps(impls, search, opening, rest, &code);
    }
    let tools: TokenStream = declare_tools(impls, owner);
    let owned: &TokenStream = &holding.owned;
    // The first `break` gives the block its type, also if each rule is a tail call.
    code!('__result: {
        #tools
        if false { break '__result #rt::failed::<<Self as #rt::Rules<#ty>>::Held>() }
        let () = '__refused: { let __subject = #subject; #code };
        break '__again #owned
    })
}

/// As [`WrittenArm::fire`], for whichever line `search` has found.
fn fire_found(impls: &Impls<'_>, search: &Search) -> TokenStream {
    let mut rules: Vec<TokenStream> = vec![code!(("", 0)); search.automaton.lines.len()];
    for arm in WrittenArm::all(impls.cx, search) {
        let (name, rule): (String, Literal) = (arm.rule_name(), number(arm.arm.rule));
        for (line, _) in &arm.arm.lines {
            rules[*line] = code!((#name, #rule));
        }
    }
    code!(__run.fire_line::<__Mode>(&[#(#rules),*], __found))
}

/// The statements of the arm for one rule, once its step is counted. `node` moves the node out of its place.
fn step<'a>(impls: &'a Impls<'a>, arm: WrittenArm<'a>, node: &TokenStream) -> TokenStream {
    let Action::Rewrite { written, shortcut } = &arm.arm.action else {
        unreachable!("a function has only steps by value")
    };
    let mut body: TokenStream = built(impls, arm, written, node);
    if let Some(shortcut) = shortcut {
        let normalized: TokenStream = match shortcut {
            Shortcut::Analyzed(build) => built(impls, arm, build, node),
            Shortcut::ByLimit { limited, unlimited } => {
                let [limited, unlimited] =
                    [limited, unlimited].map(|build| built(impls, arm, build, node));
                code!(if __Mode::LIMITED { #limited } else { #unlimited })
            }
            Shortcut::Descent {
                family,
                variant,
                search,
            } => descent(impls, family, *variant, search, node),
        };
        body = code!(if __Mode::DEEP { #normalized } else { #body });
    }
    body
}

fn built<'a>(
    impls: &'a Impls<'a>,
    arm: WrittenArm<'a>,
    build: &'a Build,
    node: &TokenStream,
) -> TokenStream {
    let printer: ValuePrinter<'_> = ValuePrinter::new(impls.cx, Some(impls));
    let [early, late] = printer.build(arm.search, arm.names(), build, node);
    code!(#early #late)
}

/// Walks down the fields of the `owned` node by reference for as long as `search` matches, and clones only the last ones.
/// The first of those steps has been counted.
fn descent(
    impls: &Impls<'_>,
    family: &FamilyRef,
    variant: usize,
    search: &Search,
    owned: &TokenStream,
) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let fields = 0..family.variants[variant].fields.len();
    let bound: Vec<(usize, Ident)> = fields.map(|field| (field, local("down", field))).collect();
    let names: Vec<&Ident> = bound.iter().map(|(_, name)| name).collect();
    let start: TokenStream = impls.redex_pattern(family, variant, &bound);
    let clones: Vec<TokenStream> = names
        .iter()
        .map(|name| code!(#rt::Clone::clone(#name)))
        .collect();
    let node: TokenStream = impls.redex(family, variant, &clones);
    let round: TokenStream =
        SearchPrinter::new(impls.cx, search, &Descender(&names), None).print(None);
    // A move would load the fields together, which must wait for the last round's separate stores of them.
    code!({
        let __start = &#owned;
        let (#(mut #names,)*) = match __start { #start => (#(#names,)*), _ => #rt::unreachable() };
        let mut __steps = __run.budget.spare_steps() + 1;
        '__descent: while __steps != 0 {
            let __subject = &(#(#names,)*);
            #round
            break;
        }
        __run.budget.spend_down_to(__steps);
        break '__again #node;
    })
}

/// Moves the references with these names one step down.
struct Descender<'a>(&'a [&'a Ident]);

impl Acceptor for Descender<'_> {
    fn accept(&self, printer: &mut SearchPrinter<'_>, _: usize, _: bool) -> TokenStream {
        let Action::Descend(next) = &printer.search.arms[0].action else {
            unreachable!("a descent has one arm")
        };
        let names: &[&Ident] = self.0;
        let pointers = next.iter().map(|&place| pointer(printer, place));
        maybe(&code!((#(#names,)*) = (#(#pointers,)*); __steps -= 1; continue '__descent;))
    }
}

/// A reference to the counted pointer at `place`. A field of the tuple is such a reference itself.
fn pointer(printer: &mut SearchPrinter<'_>, place: PlaceId) -> TokenStream {
    let places: &Places = &printer.automaton.places;
    let reference: TokenStream = printer.expr(place);
    if places.ty(place).pointers()[0] == Pointer::Reference {
        code!(*#reference)
    } else {
        reference
    }
}
