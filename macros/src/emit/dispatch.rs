//! From the search to the arms: how the chosen line and its bindings get there.
//!
//! An arm must stand outside every loop and labelled block, so that `break` and `continue` in it
//! are the user's. The search ends with the line's number, and leaves the bindings in registers
//! that all rules share by type. A rule whose guard binds values returns them instead, since a
//! register would keep them borrowed on the paths that fail.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use syn::Ident;

use super::arm::{Arm, Parcel, condition, parcel_name};
use super::context::{Context, local, maybe, number};
use super::rewriter::Rewriting;
use super::search::{Acceptor, Search};
use super::template::{Lets, Reading};
use crate::automaton::Automaton;
use crate::automaton::places::{Binding, Form, Op, PlaceId, TermOp};
use crate::model::{Clause, Type, VarId};
use crate::syntax;

#[derive(PartialEq, Eq, Hash)]
pub(super) enum RegisterType {
    Number,
    Ranks,
    /// The kind of form, whether it is optional, the type, and the region.
    Value(std::mem::Discriminant<Form>, bool, Option<Type>, usize),
    /// A run of a list that is iterated, whose type only its place tells.
    Run(PlaceId),
}

/// A variable in which the search leaves a parcel for an arm.
pub(super) struct Register {
    pub(super) name: Ident,
    pub(super) shape: TokenStream,
}

/// How one line reaches its arm.
pub(super) enum Route {
    Registers(Vec<Ident>),
    /// In this variant of the search's result, with what its guards have bound.
    Returned(Ident, Vec<(Option<syn::Token![mut]>, Ident)>),
}

pub(super) struct Router<'a> {
    pub(super) arms: &'a [Arm<'a>],
    /// For each line, its arm and its place among that arm's lines.
    pub(super) of_line: HashMap<usize, (usize, usize)>,
    pub(super) routes: Vec<Route>,
    pub(super) has_returns: bool,
}

impl Acceptor for Router<'_> {
    fn accept(&self, search: &mut Search<'_>, line: usize, is_speculative: bool) -> TokenStream {
        let rt = search.cx.rt;
        let (arm, at) = self.of_line[&line];
        let bindings = &search.automaton.lines[line].bindings;
        let ways: TokenStream = bindings
            .values()
            .map(|binding| search.demand_way_to(binding.place))
            .collect();
        let demands: TokenStream = self.arms[arm]
            .reads()
            .iter()
            .map(|variable| search.demand(bindings[variable].place, true))
            .collect();
        let values: Vec<TokenStream> = self.arms[arm]
            .sent(at, &search.automaton.places)
            .map(|(_, parcel)| pack(search, parcel))
            .collect();
        match &self.routes[arm] {
            Route::Registers(registers) => {
                let line = number(line);
                let leave = (!is_speculative).then(|| self.leave(&code!(#line)));
                maybe(&code!(#ways #demands #(#registers = #rt::Some(#values);)* #leave))
            }
            Route::Returned(variant, lets) => {
                let lets = lets.iter().map(|(_, name)| name);
                maybe(
                    &code!(#ways #demands break '__found __Found::#variant((#(#values,)* #(#lets,)*));),
                )
            }
        }
    }

    fn leave(&self, line: &TokenStream) -> TokenStream {
        let found = self.found(line);
        code!(break '__found #found;)
    }

    fn rule_name(&self, line: usize) -> String {
        self.of_line
            .get(&line)
            .map(|&(arm, _)| self.arms[arm].rule_name())
            .unwrap_or_default()
    }
}

impl Router<'_> {
    pub(super) fn found(&self, line: &TokenStream) -> TokenStream {
        if self.has_returns {
            code!(__Found::Line(#line))
        } else {
            line.clone()
        }
    }
}

pub(super) fn pack(search: &mut Search<'_>, parcel: &Parcel) -> TokenStream {
    let rt = search.cx.rt;
    match parcel {
        Parcel::Value(binding) => search.owned(binding.place),
        Parcel::Position(list, at) => search.position(*list, *at),
        Parcel::Taken(take) => {
            let taken = search.taken(*take);
            code!(#rt::Clone::clone(#taken))
        }
        Parcel::Rank(choice) | Parcel::Part(choice) | Parcel::Swapped(choice) => {
            let choice = search.expr(*choice);
            match parcel {
                Parcel::Swapped(_) => code!(#choice.2),
                Parcel::Part(_) => code!(#rt::Clone::clone(&#choice.part)),
                _ => code!(#choice.rank()),
            }
        }
    }
}

impl Parcel {
    pub(super) fn is_copy(&self) -> bool {
        match self {
            Self::Value(binding) => binding.form.is_copy(),
            other => !matches!(other, Self::Part(_) | Self::Taken(_)),
        }
    }

    fn shape(&self, search: &Search<'_>) -> TokenStream {
        match self {
            Self::Value(binding) => search.binding_shape(binding),
            _ => code!(_),
        }
    }

    pub(super) fn register_type(&self, search: &Search<'_>) -> RegisterType {
        match self {
            Self::Value(Binding {
                place,
                form: Form::Slice(list),
                ..
            }) if list.is_iterated() => RegisterType::Run(*place),
            Self::Value(Binding {
                place,
                form,
                is_optional,
            }) => RegisterType::Value(
                std::mem::discriminant(form),
                *is_optional,
                search.automaton.places[*place].ty.clone(),
                search.region(*place),
            ),
            _ if self.is_copy() => RegisterType::Number,
            _ => RegisterType::Ranks,
        }
    }
}

/// Searches `__subject`, and runs the body of the arm that matches, or else `otherwise`.
pub fn dispatch<'a>(
    cx: Context<'a>,
    block: &syntax::Block,
    automaton: &'a Automaton,
    arms: Vec<(Arm<'a>, TokenStream)>,
    rewriting: Option<&'a Rewriting<'a>>,
    otherwise: &TokenStream,
) -> TokenStream {
    let rt = cx.rt;
    let (arms, bodies): (Vec<Arm<'_>>, Vec<TokenStream>) = arms.into_iter().unzip();
    let (router, registers) = route(cx, automaton, &arms);
    let mut search = Search::new(cx, automaton, &router, rewriting);
    let code = search.emit(None);
    let facts = search.declare_facts(false);
    let iterators = search.declare_facts(true);
    let views = cx.reopen_views();
    let Search {
        storage, prelude, ..
    } = search;
    let variants: Vec<&Ident> = router
        .routes
        .iter()
        .filter_map(|route| match route {
            Route::Returned(variant, _) => Some(variant),
            Route::Registers(_) => None,
        })
        .collect();
    let result = router
        .has_returns
        .then(|| code!(enum __Found<#(#variants),*> { Line(u32), #(#variants(#variants),)* }));
    let nothing = router.found(&code!(!0u32));
    let arms = arms
        .iter()
        .zip(&router.routes)
        .zip(bodies)
        .map(|((arm, route), body)| {
            let attributes = arm.attributes(block);
            let arm = arm_code(cx, automaton, arm, route, &router, body);
            code!(#attributes #arm,)
        });
    let storage = storage.iter();
    let registers = registers.iter().map(|register| &register.name);
    code!({
        #result #prelude #facts
        #(let mut #registers = #rt::None;)*
        #(let mut #storage = #rt::None;)*
        let __found = '__found: { #views #iterators #code #nothing };
        match __found { #(#arms)* _ => #otherwise }
    })
}

pub(super) fn route<'a>(
    cx: Context<'a>,
    automaton: &'a Automaton,
    arms: &'a [Arm<'a>],
) -> (Router<'a>, Vec<Register>) {
    let mut router = Router {
        arms,
        of_line: HashMap::new(),
        routes: Vec::new(),
        has_returns: false,
    };
    let mut registers = HashMap::<RegisterType, Vec<Ident>>::new();
    let mut routes = Vec::new();
    let mut all = Vec::new();
    let search = Search::new(cx, automaton, &router, None);
    for arm in arms {
        let parcels = &arm.lines[0].1;
        let lets = arm.guard_bindings(cx);
        let is_computed = |place: PlaceId| {
            automaton.places.ancestors(place).any(|place| {
                matches!(
                    automaton.places[place].op,
                    Op::Term(TermOp::Computed(..) | TermOp::Output(..))
                )
            })
        };
        let has_where = arm
            .rule
            .clauses
            .iter()
            .any(|clause| matches!(clause, Clause::Where(..)));
        if !lets.is_empty()
            || has_where
                && parcels.iter().any(
                    |parcel| matches!(parcel, Parcel::Value(binding) if is_computed(binding.place)),
                )
        {
            routes.push(Route::Returned(local("Rule", routes.len()), lets));
            continue;
        }
        let mut used = HashMap::<RegisterType, usize>::new();
        let register = |parcel: &Parcel| {
            let nth = used.entry(parcel.register_type(&search)).or_default();
            let pool = registers.entry(parcel.register_type(&search)).or_default();
            if *nth == pool.len() {
                let name = local("register", all.len());
                pool.push(name.clone());
                all.push(Register {
                    name,
                    shape: parcel.shape(&search),
                });
            }
            *nth += 1;
            pool[*nth - 1].clone()
        };
        routes.push(Route::Registers(
            arm.sent(0, &automaton.places)
                .map(|(_, parcel)| parcel)
                .map(register)
                .collect(),
        ));
    }
    router.has_returns = routes
        .iter()
        .any(|route| matches!(route, Route::Returned(..)));
    router.routes = routes;
    for (number, arm) in arms.iter().enumerate() {
        router.of_line.extend(
            arm.lines
                .iter()
                .enumerate()
                .map(|(at, line)| (line.0, (number, at))),
        );
    }
    (router, all)
}

/// An arm, which binds its parcels and its variables for `body`.
pub(super) fn arm_code(
    cx: Context<'_>,
    automaton: &Automaton,
    arm: &Arm<'_>,
    route: &Route,
    router: &Router<'_>,
    body: TokenStream,
) -> TokenStream {
    let rt = cx.rt;
    let (line, _) = &arm.lines[0];
    let mut lets = Lets::default();
    let names = arm
        .sent(0, &automaton.places)
        .map(|(number, parcel)| (parcel_name(number), parcel.is_copy()));
    let names: Vec<TokenStream> = names
        .map(|(name, is_copy)| {
            if is_copy {
                code!(#name)
            } else {
                code!(ref #name)
            }
        })
        .collect();
    let pattern = match route {
        Route::Registers(registers) => {
            names
                .iter()
                .zip(registers)
                .for_each(|(name, register)| lets.add(code!(#rt::Some(#name)), code!(#register)));
            let lines = arm.lines.iter().map(|line| number(line.0));
            router.found(&code!(#(#lines)|*))
        }
        Route::Returned(variant, bound) => {
            let bound = bound
                .iter()
                .map(|(mutability, name)| code!(#mutability #name));
            code!(__Found::#variant((#(#names,)* #(#bound,)*)))
        }
    };
    let reading = |at: usize, variable: VarId| {
        let binding = &automaton.lines[*line].bindings[&variable];
        let name = parcel_name(at);
        let value = match &automaton.places[binding.place].op {
            Op::Term(TermOp::Bound(slot, form)) if !form.is_copy() => {
                let value = cx.bound(*slot, form);
                code!(&#value)
            }
            Op::Term(TermOp::Bound(slot, form)) => cx.bound(*slot, form),
            _ => code!(#name),
        };
        Reading {
            binding,
            value,
            places: &automaton.places,
        }
    };
    arm.bind(cx, reading, &mut lets);
    if automaton.table.is_some()
        && matches!(route, Route::Registers(registers) if registers.is_empty())
        && !arm.runs_guards
    {
        // rustc takes much longer over thousands of arms with guards.
        let statements = lets.statements();
        return code!(#pattern => { #statements match () { () => #body } });
    }
    let mut conditions = lets.conditions();
    conditions.extend(
        arm.guards()
            .filter(|_| arm.runs_guards)
            .map(|guard| condition(cx, guard)),
    );
    conditions.extend(arm.copy.clone());
    let guard = (!conditions.is_empty()).then(|| code!(if #(#conditions)&&*));
    code!(#pattern #guard => #body)
}
