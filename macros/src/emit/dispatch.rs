//! From the search to the arms: how the chosen line and its bindings get there.
//!
//! An arm must stand outside every loop and labelled block, so that `break` and `continue` in it
//! are the user's. The search ends with the line's number, and leaves the bindings in registers
//! that all rules share by type. A rule whose guard binds values returns them instead, since a
//! register would keep them borrowed on the paths that fail.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use syn::Ident;

use super::arm::{GuardBinding, WrittenArm};
use super::context::{Context, capture_name, local, maybe, number};
use super::impls::Impls;
use super::search::{Acceptor, SearchPrinter};
use super::template::{Lets, Reading};
use crate::automaton::places::{Binding, Form, Op, PlaceId, Places, TermOp};
use crate::model::{Type, VarId};
use crate::plan::{Capture, Search};

/// Two captures can use one register if they have the same.
#[derive(Clone, PartialEq, Eq, Hash)]
enum RegisterType {
    Number,
    Ranks,
    Value {
        form: std::mem::Discriminant<Form>,
        is_optional: bool,
        ty: Option<Type>,
        region: usize,
    },
    /// A run of a list that is iterated, whose type only its place tells.
    Run(PlaceId),
}

/// A variable in which the search leaves a capture for an arm.
pub(super) struct Register {
    pub(super) name: Ident,
    pub(super) shape: TokenStream,
}

/// How the captures of a line reach its arm.
pub(super) enum Delivery {
    Registers(Vec<Ident>),
    /// In this variant of the search's result, with what its guards have bound.
    Returned(Ident, Vec<GuardBinding>),
}

pub(super) struct Router<'a> {
    cx: Context<'a>,
    pub(super) arms: Vec<WrittenArm<'a>>,
    /// For each line, its arm and its place among that arm's lines.
    pub(super) of_line: HashMap<usize, (usize, usize)>,
    /// For each arm.
    pub(super) deliveries: Vec<Delivery>,
    pub(super) registers: Vec<Register>,
    has_returns: bool,
}

/// Searches `__subject`, and runs the `body` of the arm that matches, or else `otherwise`.
pub fn dispatch<'a>(
    cx: Context<'a>,
    impls: Option<&'a Impls<'a>>,
    search: &'a Search,
    body: impl Fn(WrittenArm<'a>) -> TokenStream,
    otherwise: &TokenStream,
) -> TokenStream {
    dispatch_after(cx, impls, search, None, body, otherwise)
}

/// [`dispatch`] for arms that are statements, and begin alike. `opening` gives that beginning for one arm, or else
/// for all at once, and then it may read the line from `__found`.
pub fn dispatch_steps<'a>(
    impls: &'a Impls<'a>,
    search: &'a Search,
    opening: impl Fn(Option<WrittenArm<'a>>) -> TokenStream,
    rest: impl Fn(WrittenArm<'a>) -> TokenStream,
    otherwise: &TokenStream,
) -> TokenStream {
    let is_shared: bool = is_decisive(impls.cx, search);
    let shared: Option<TokenStream> = is_shared.then(|| opening(None));
    let body = |arm: WrittenArm<'a>| {
        let own: Option<TokenStream> = (!is_shared).then(|| opening(Some(arm)));
        let rest: TokenStream = rest(arm);
        code!({ #own #rest })
    };
    dispatch_after(impls.cx, Some(impls), search, shared, body, otherwise)
}

/// Whether `search` is large, and each line that it finds runs its arm. Then what all arms begin with can stand
/// once, which spares rustc a branch in each. In a small search, it would keep a line from jumping straight to its arm.
fn is_decisive(cx: Context<'_>, search: &Search) -> bool {
    let is_sure = |arm: WrittenArm<'_>| arm.arm.guards.is_empty() && !returns_captures(arm);
    search.layout.is_large && WrittenArm::all(cx, search).into_iter().all(is_sure)
}

/// [`dispatch`], where any `opening` statements run between a match and its arm.
fn dispatch_after<'a>(
    cx: Context<'a>,
    impls: Option<&'a Impls<'a>>,
    search: &'a Search,
    opening: Option<TokenStream>,
    body: impl Fn(WrittenArm<'a>) -> TokenStream,
    otherwise: &TokenStream,
) -> TokenStream {
    let rt: &TokenStream = cx.rt;
    let router: Router<'_> = Router::new(cx, search);
    let arms: Vec<TokenStream> = router.arms(body);
    let mut printer: SearchPrinter<'_> = SearchPrinter::new(cx, search, &router, impls);
    let code: TokenStream = printer.print(None);
    let facts: TokenStream = printer.declare_facts(false);
    let iterators: TokenStream = printer.declare_facts(true);
    let views: TokenStream = cx.reopen_views();
    let result: TokenStream = router.result_type();
    let nothing: TokenStream = router.found(&code!(!0u32));
    let prelude: &TokenStream = &printer.prelude;
    let storage = printer.storage.iter();
    let registers = router.registers.iter().map(|register| &register.name);
    let opening: Option<TokenStream> = opening.map(|code| code!(if __found != !0 { #code }));
    code!({
        #result #prelude #facts
        #(let mut #registers = #rt::None;)*
        #(let mut #storage = #rt::None;)*
        let __found = '__found: { #views #iterators #code #nothing };
        #opening
        match __found { #(#arms)* _ => #otherwise }
    })
}

impl Acceptor for Router<'_> {
    fn accept(
        &self,
        printer: &mut SearchPrinter<'_>,
        line: usize,
        is_speculative: bool,
    ) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let (arm, at) = self.of_line[&line];
        let captures = self.arms[arm].sent(at);
        let values: Vec<TokenStream> = captures
            .map(|(_, capture)| printer.capture(capture))
            .collect();
        match &self.deliveries[arm] {
            Delivery::Registers(registers) => {
                let mut statements: TokenStream = code!(#(#registers = #rt::Some(#values);)*);
                if !is_speculative {
                    let line = number(line);
                    statements.extend(self.leave(&code!(#line)));
                }
                statements
            }
            Delivery::Returned(variant, bound) => {
                let bound = bound.iter().map(|(_, name)| name);
                code!(break '__found __Found::#variant((#(#values,)* #(#bound,)*));)
            }
        }
    }

    fn enclose(&self, statements: TokenStream) -> TokenStream {
        maybe(&statements)
    }

    fn leave(&self, line: &TokenStream) -> TokenStream {
        let found: TokenStream = self.found(line);
        code!(break '__found #found;)
    }
}

impl<'a> Router<'a> {
    pub(super) fn new(cx: Context<'a>, search: &'a Search) -> Self {
        let mut router: Self = Self {
            cx,
            arms: WrittenArm::all(cx, search),
            of_line: HashMap::new(),
            deliveries: Vec::new(),
            registers: Vec::new(),
            has_returns: false,
        };
        let mut pools: HashMap<RegisterType, Vec<Ident>> = HashMap::new();
        for (number, arm) in WrittenArm::all(cx, search).into_iter().enumerate() {
            for (at, (line, _)) in arm.arm.lines.iter().enumerate() {
                router.of_line.insert(*line, (number, at));
            }
            let delivery: Delivery = if returns_captures(arm) {
                router.has_returns = true;
                Delivery::Returned(local("Rule", number), arm.guard_bindings())
            } else {
                Delivery::Registers(router.allocate(arm, &mut pools))
            };
            router.deliveries.push(delivery);
        }
        router
    }

    /// A register for each capture of `arm`. The `pools` have those of the earlier arms.
    fn allocate(
        &mut self,
        arm: WrittenArm<'_>,
        pools: &mut HashMap<RegisterType, Vec<Ident>>,
    ) -> Vec<Ident> {
        let places: &Places = &arm.search.automaton.places;
        let mut in_use: HashMap<RegisterType, usize> = HashMap::new();
        let mut names: Vec<Ident> = Vec::new();
        for (_, capture) in arm.sent(0) {
            let ty: RegisterType = register_type(places, capture);
            let count: &mut usize = in_use.entry(ty.clone()).or_default();
            let pool: &mut Vec<Ident> = pools.entry(ty).or_default();
            if *count == pool.len() {
                let name: Ident = local("register", self.registers.len());
                let shape: TokenStream = match capture {
                    Capture::Value(binding) => self.cx.binding_shape(places, binding),
                    _ => code!(_),
                };
                pool.push(name.clone());
                self.registers.push(Register { name, shape });
            }
            names.push(pool[*count].clone());
            *count += 1;
        }
        names
    }

    /// The declaration of `__Found`, if some arm needs it.
    fn result_type(&self) -> TokenStream {
        if !self.has_returns {
            return TokenStream::new();
        }
        let mut variants: Vec<&Ident> = Vec::new();
        for delivery in &self.deliveries {
            if let Delivery::Returned(variant, _) = delivery {
                variants.push(variant);
            }
        }
        code!(enum __Found<#(#variants),*> { Line(u32), #(#variants(#variants),)* })
    }

    /// The result of the search, from the number of a line.
    fn found(&self, line: &TokenStream) -> TokenStream {
        if self.has_returns {
            code!(__Found::Line(#line))
        } else {
            line.clone()
        }
    }

    /// The arms of a `match` on the result of the search.
    pub(super) fn arms(&self, body: impl Fn(WrittenArm<'a>) -> TokenStream) -> Vec<TokenStream> {
        let mut arms: Vec<TokenStream> = Vec::new();
        for (&arm, delivery) in self.arms.iter().zip(&self.deliveries) {
            let attributes: TokenStream = arm.attributes();
            let code: TokenStream = self.arm(arm, delivery, &body(arm));
            arms.push(code!(#attributes #code,));
        }
        arms
    }

    /// An arm, which binds its captures and its variables for `body`.
    fn arm(&self, arm: WrittenArm<'_>, delivery: &Delivery, body: &TokenStream) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let mut lets: Lets = Lets::default();
        let names = arm.sent(0).map(|(number, capture)| {
            let name: Ident = capture_name(number);
            if capture.is_copy() {
                code!(#name)
            } else {
                code!(ref #name)
            }
        });
        let pattern: TokenStream = match delivery {
            Delivery::Registers(registers) => {
                for (name, register) in names.zip(registers) {
                    lets.add(code!(#rt::Some(#name)), code!(#register));
                }
                let lines = arm.arm.lines.iter().map(|line| number(line.0));
                self.found(&code!(#(#lines)|*))
            }
            Delivery::Returned(variant, bound) => {
                let bound = bound
                    .iter()
                    .map(|(mutability, name)| code!(#mutability #name));
                code!(__Found::#variant((#(#names,)* #(#bound,)*)))
            }
        };
        arm.bind(|at, variable| self.reading(arm, at, variable), &mut lets);

        // rustc takes much longer over thousands of arms with guards.
        let has_no_registers: bool = matches!(delivery, Delivery::Registers(own) if own.is_empty());
        if arm.search.automaton.table.is_some() && has_no_registers && arm.arm.guards.is_empty() {
            let statements: TokenStream = lets.statements();
            return code!(#pattern => { #statements match () { () => #body } });
        }
        let mut conditions: Vec<TokenStream> = lets.conditions();
        conditions.extend(arm.conditions());
        if conditions.is_empty() {
            code!(#pattern => #body)
        } else {
            code!(#pattern if #(#conditions)&&* => #body)
        }
    }

    /// How `arm` gets a variable, which is its capture `at`.
    fn reading<'r>(&self, arm: WrittenArm<'r>, at: usize, variable: VarId) -> Reading<'r> {
        let automaton = &arm.search.automaton;
        let binding: &Binding = &automaton.lines[arm.arm.lines[0].0].bindings[&variable];
        let value: TokenStream = match &automaton.places[binding.place].op {
            Op::Term(TermOp::Bound(slot, form)) if form.is_copy() => self.cx.bound(*slot, form),
            Op::Term(TermOp::Bound(slot, form)) => {
                let value: TokenStream = self.cx.bound(*slot, form);
                code!(&#value)
            }
            _ => {
                let name: Ident = capture_name(at);
                code!(#name)
            }
        };
        Reading {
            binding,
            value,
            search: arm.search,
        }
    }
}

/// Whether the captures of `arm` are in the result of the search, and not in registers.
fn returns_captures(arm: WrittenArm<'_>) -> bool {
    !arm.guard_bindings().is_empty() || borrows_from_clause(arm)
}

/// Whether some capture of `arm` may lie in the value of a `where` clause.
fn borrows_from_clause(arm: WrittenArm<'_>) -> bool {
    let places: &Places = &arm.search.automaton.places;
    arm.arm.has_where
        && arm.arm.lines[0].1.iter().any(|capture| {
            let Capture::Value(binding) = capture else {
                return false;
            };
            places.ancestors(binding.place).any(|place| {
                matches!(
                    places[place].op,
                    Op::Term(TermOp::Computed(..) | TermOp::Output(..))
                )
            })
        })
}

fn register_type(places: &Places, capture: &Capture) -> RegisterType {
    match capture {
        Capture::Value(binding) if binding.form.is_span() => RegisterType::Run(binding.place),
        Capture::Value(binding) => RegisterType::Value {
            form: std::mem::discriminant(&binding.form),
            is_optional: binding.is_optional,
            ty: places[binding.place].ty.clone(),
            region: places.region(binding.place),
        },
        Capture::Position(..) | Capture::Rank(_) | Capture::Swapped(_) => RegisterType::Number,
        Capture::Part(_) | Capture::Taken(_) => RegisterType::Ranks,
    }
}
