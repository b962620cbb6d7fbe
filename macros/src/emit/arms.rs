//! From the search to the arms: how the chosen line and its bindings get there.
//!
//! An arm must stand outside every loop and labelled block, so that `break` and `continue` in it
//! are the user's. The search ends with the line's number, and leaves the bindings in registers
//! that all rules share by type. A rule whose guard binds values returns them instead, since a
//! register would keep them borrowed on the paths that fail.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use syn::Ident;

use super::rewrite::Rewriting;
use super::search::{Acceptor, Lets, Reading, Search};
use super::{Context, local, number};
use crate::automaton::Automaton;
use crate::automaton::plan::{Binding, Form, Op, PlaceId, Plan, Pos};
use crate::error::{Diagnostic, error};
use crate::model::{Body, Clause, Part, Rule, Type, VarId};
use crate::syntax;

/// Something that the search hands to an arm.
#[derive(Clone, PartialEq)]
pub enum Parcel {
    Value(Binding),
    Position(PlaceId, Pos),
    Rank(PlaceId),
    /// One if the two fields changed places, and otherwise zero.
    Swapped(PlaceId),
    Part(PlaceId),
    Taken(PlaceId),
}

/// One arm, before its body is known.
pub struct Arm<'a> {
    pub rule: &'a Rule,
    pub written: &'a syntax::Rule,
    pub names: &'a [Ident],
    /// The lines that lead to it, each with its parcels. Lines agree in their types.
    pub lines: Vec<(usize, Vec<Parcel>)>,
    /// Whether its guards run in the arm, as Rust's do, and not in the search.
    pub runs_guards: bool,
    /// If it is a copy of a rule that is emitted elsewhere: one more condition for it.
    pub copy: Option<TokenStream>,
}

/// The name under which an arm finds its parcel with this number.
pub fn parcel_name(number: usize) -> Ident {
    local("parcel", number)
}

impl Arm<'_> {
    /// A copy has no Rust code, and leaves its lints to the original.
    pub fn make_copy(&mut self, condition: TokenStream) {
        (self.names, self.copy) = (&[], Some(condition));
    }

    /// The numbered parcels of one of its lines that the search hands over. Rust code reads what a
    /// table has bound from the table.
    fn sent(&self, line: usize, plan: &Plan) -> impl Iterator<Item = (usize, &Parcel)> {
        let is_expression = matches!(self.rule.body, Body::Expression(_));
        let is_in_table = move |parcel: &Parcel| matches!(parcel, Parcel::Value(binding) if matches!(plan[binding.place].op, Op::Bound(..)));
        self.lines[line]
            .1
            .iter()
            .enumerate()
            .filter(move |(_, parcel)| !(is_expression && is_in_table(parcel)))
    }

    /// The name by which a step reports the rule.
    pub fn rule_name(&self) -> String {
        let name = self
            .written
            .name
            .as_ref()
            .map(|name| syn::ext::IdentExt::unraw(name).to_string());
        name.unwrap_or_else(|| self.written.pattern_text.clone())
    }

    fn guards(&self) -> impl Iterator<Item = &crate::model::Code> {
        self.rule.clauses.iter().filter_map(|clause| match clause {
            Clause::If(guard) => Some(guard),
            Clause::Where(..) => None,
        })
    }

    fn body_code(&self) -> Vec<&crate::model::Code> {
        match &self.rule.body {
            Body::Expression(code) => vec![code],
            Body::Template(template) => template.code().collect(),
        }
    }

    /// The variables that the Rust code of the arm reads.
    pub fn reads(&self) -> Vec<VarId> {
        let code = self
            .guards()
            .filter(|_| self.runs_guards)
            .chain(self.body_code());
        let mut reads: Vec<VarId> = code.flat_map(|code| code.reads.iter().copied()).collect();
        reads.sort_unstable();
        reads.dedup();
        reads
    }

    /// The variables that anything but the arm's Rust code uses.
    fn used_elsewhere(&self) -> Vec<VarId> {
        let variables = (0..self.rule.variables.len()).map(VarId);
        let mut used: Vec<VarId> = variables
            .filter(|variable| self.rule.variables[variable.0].is_repeated)
            .collect();
        let mut patterns = vec![&self.rule.pattern];
        for clause in &self.rule.clauses {
            match clause {
                Clause::If(guard) => used.extend(&guard.reads),
                Clause::Where(pattern, template) => {
                    patterns.push(pattern);
                    used.extend(template.variables());
                    used.extend(template.code().flat_map(|code| &code.reads));
                }
            }
        }
        let guards = patterns
            .iter()
            .flat_map(|pattern| pattern.part().walk())
            .filter_map(Part::guard);
        used.extend(guards.flat_map(|guard| &guard.reads));
        if let Body::Template(template) = &self.rule.body {
            used.extend(template.variables());
        }
        used
    }

    /// Binds the variables that the arm reads. The others are bound to nothing if they are never
    /// used, so that rustc says so.
    pub fn bind<'r>(
        &self,
        cx: Context<'_>,
        mut reading: impl FnMut(usize, VarId) -> Reading<'r>,
        lets: &mut Lets,
    ) {
        let reads = self.reads();
        let used = self.used_elsewhere();
        for (number, name) in self.names.iter().enumerate() {
            let is_used = used.contains(&VarId(number));
            match reads.binary_search(&VarId(number)) {
                Ok(at) => reading(at, VarId(number)).bind(cx, name, None, lets),
                Err(_) if is_used => continue,
                Err(_) => lets.add(code!((#name,)), code!(((),))),
            }
            if is_used {
                lets.add(code!(_), code!(&#name));
            }
        }
    }

    /// The error for a body that returns a variable which lives only for the arm.
    pub fn escape(&self, body: &syntax::Code) -> Option<Diagnostic> {
        let parcels = &self.lines[0].1;
        if parcels.iter().all(Parcel::is_copy) {
            return None;
        }
        let reads = self.reads();
        body.returned_names().iter().find_map(|name| {
            let at = reads
                .iter()
                .position(|variable| self.names[variable.0] == *name)?;
            let Parcel::Value(binding) = &parcels[at] else {
                return None;
            };
            let (reason, help) = match &binding.form {
                Form::Term | Form::Slice(_) => return None,
                Form::Value { defaults, .. } if defaults.is_empty() => (
                    "may take several operands",
                    format!(
                        "write `one {name}` in the pattern to take one operand, or return a clone"
                    ),
                ),
                Form::Value { .. } => ("may be a default", "return a clone".to_owned()),
                Form::Sequence { .. } => (
                    "is a view of operands",
                    format!("return `{name}.to_vec()`, or collect `{name}.iter()`"),
                ),
            };
            Some(
                error(
                    name,
                    format!("`{name}` {reason}, so it lives only for its arm"),
                )
                .help(help),
            )
        })
    }

    /// What the guards in the search bind for the arm.
    fn guard_bindings(&self, cx: Context<'_>) -> Vec<(Option<syn::Token![mut]>, Ident)> {
        let mut all: Vec<_> = self
            .guards()
            .filter(|_| !self.runs_guards)
            .flat_map(|guard| cx.source.code(guard.id).0.lets.clone())
            .collect();
        if !all.is_empty() {
            let mentions: Vec<String> = self
                .body_code()
                .iter()
                .flat_map(|code| cx.source.code(code.id).0.mentions())
                .collect();
            all.retain(|(_, name)| mentions.contains(&syn::ext::IdentExt::unraw(name).to_string()));
            all.reverse();
            all.sort_by(|a, b| a.1.cmp(&b.1));
            all.dedup_by(|a, b| a.1 == b.1);
        }
        all
    }

    /// The lint levels of the rule and its block, but not those of the macro's own lints.
    pub fn attributes(&self, block: &syntax::Block) -> TokenStream {
        let all = block
            .options
            .attributes
            .iter()
            .chain(&self.written.attributes);
        all.filter(|_| self.copy.is_none())
            .filter_map(syntax::for_rustc)
            .collect()
    }
}

#[derive(PartialEq, Eq, Hash)]
enum RegisterType {
    Number,
    Ranks,
    /// The kind of form, whether it is optional, the type, and the region.
    Value(std::mem::Discriminant<Form>, bool, Option<Type>, usize),
}

/// How one line reaches its arm.
enum Route {
    Registers(Vec<Ident>),
    /// In this variant of the search's result, with what its guards have bound.
    Returned(Ident, Vec<(Option<syn::Token![mut]>, Ident)>),
}

struct Router<'a> {
    arms: &'a [Arm<'a>],
    /// For each line, its arm and its place among that arm's lines.
    of_line: HashMap<usize, (usize, usize)>,
    routes: Vec<Route>,
    has_returns: bool,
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
            .sent(at, &search.automaton.plan)
            .map(|(_, parcel)| pack(search, parcel))
            .collect();
        match &self.routes[arm] {
            Route::Registers(registers) => {
                let line = number(line);
                let leave = (!is_speculative).then(|| self.leave(&code!(#line)));
                code!(#ways #demands #(#registers = #rt::Some(#values);)* #leave)
            }
            Route::Returned(variant, lets) => {
                let lets = lets.iter().map(|(_, name)| name);
                code!(#ways #demands break '__found __Found::#variant((#(#values,)* #(#lets,)*));)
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
    fn found(&self, line: &TokenStream) -> TokenStream {
        if self.has_returns {
            code!(__Found::Line(#line))
        } else {
            line.clone()
        }
    }
}

fn pack(search: &mut Search<'_>, parcel: &Parcel) -> TokenStream {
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
    fn is_copy(&self) -> bool {
        match self {
            Self::Value(binding) => binding.form.is_copy(),
            other => !matches!(other, Self::Part(_) | Self::Taken(_)),
        }
    }

    fn register_type(&self, search: &Search<'_>) -> RegisterType {
        match self {
            Self::Value(Binding {
                place,
                form,
                is_optional,
            }) => RegisterType::Value(
                std::mem::discriminant(form),
                *is_optional,
                search.automaton.plan[*place].ty.clone(),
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
    code!({
        #result
        #prelude
        #(let mut #registers = #rt::None;)*
        #(let mut #storage = #rt::None;)*
        #[allow(unreachable_code)]
        let __found = '__found: { #code #nothing };
        match __found { #(#arms)* _ => #otherwise }
    })
}

fn route<'a>(
    cx: Context<'a>,
    automaton: &'a Automaton,
    arms: &'a [Arm<'a>],
) -> (Router<'a>, Vec<Ident>) {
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
            automaton
                .plan
                .ancestors(place)
                .any(|place| matches!(automaton.plan[place].op, Op::Computed(..) | Op::Output(..)))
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
                all.push(local("register", all.len()));
                pool.extend(all.last().cloned());
            }
            *nth += 1;
            pool[*nth - 1].clone()
        };
        routes.push(Route::Registers(
            arm.sent(0, &automaton.plan)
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
fn arm_code(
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
        .sent(0, &automaton.plan)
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
        let value = match &automaton.plan[binding.place].op {
            Op::Bound(slot, form) if !form.is_copy() => {
                let value = cx.bound(*slot, form);
                code!(&#value)
            }
            Op::Bound(slot, form) => cx.bound(*slot, form),
            _ => code!(#name),
        };
        Reading {
            binding,
            value,
            plan: &automaton.plan,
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

/// A guard, fit to follow `&&`.
pub fn condition(cx: Context<'_>, guard: &crate::model::Code) -> TokenStream {
    let guard = cx.source.code(guard.id).0;
    let has_let = guard
        .tokens
        .clone()
        .into_iter()
        .any(|token| matches!(token, proc_macro2::TokenTree::Ident(word) if word == "let"));
    if has_let {
        code!(#guard)
    } else {
        code!((#guard))
    }
}
