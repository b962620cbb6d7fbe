//! The state of the resolution of one rule.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use proc_macro2::Span;
use syn::Ident;

use super::library::KnownPattern;
use super::signatures::Signatures;
use super::source::Source;
use crate::error::{Located, error};
use crate::limits;
use crate::model::{Descent, FamilyRef, Pat, SymbolRef, Values, VarId, Variable};
use crate::syntax::Pattern;

/// The names that a pattern or a template can use.
#[derive(Clone, Default)]
pub(super) struct Scope {
    pub locals: Vec<Local>,
    /// The named pattern whose body this is.
    pub call: Option<Rc<Call>>,
}

#[derive(Clone)]
pub(super) struct Local {
    pub name: Ident,
    /// The name without `r#`. Each look at an `Ident` is a call into the compiler.
    pub text: String,
    pub id: VarId,
    /// The argument that it stands for, on which errors stand.
    pub argument: Option<Span>,
}

pub(super) struct Call {
    pub entry: Rc<KnownPattern>,
    /// The Rust code of each input, and the variables that this reads.
    pub inputs: Vec<(Ident, Input)>,
    /// How many pieces of Rust code with each text its body has had so far.
    pub pieces: RefCell<HashMap<String, usize>>,
}

#[derive(Clone)]
pub(super) struct Input {
    pub value: proc_macro2::TokenStream,
    pub reads: Vec<Local>,
    /// Its type, if the named pattern gives one.
    pub ty: Option<syn::Type>,
    /// Equal for equal values.
    pub identity: String,
}

/// A parameter whose argument is no variable.
#[derive(Clone)]
pub(super) struct Parameter {
    /// The argument and the scope that it stands in, unless it is `_`.
    pub pattern: Option<(Pattern, Scope)>,
    /// Whether nothing needs its value, so that the argument just takes its place.
    pub is_anonymous: bool,
}

/// What a name in a template means if the rule does not bind it.
#[derive(Clone, Copy)]
pub(super) enum Free {
    Unbound,
    /// A Rust variable, which is cloned.
    Borrowed,
    /// A Rust variable, which is moved at its last use.
    Owned,
}

pub(super) struct Resolver<'a> {
    pub(super) types: &'a mut Signatures,
    pub(super) source: &'a mut Source,
    pub(super) variables: Vec<Variable>,
    pub(super) names: Vec<Ident>,
    pub(super) scope: Scope,
    pub(super) met: BTreeSet<VarId>,
    /// The variables that stand in the `?`s around the pattern being resolved, and have a value there.
    pub(super) present: Vec<VarId>,
    /// What the `let`s of the guards so far have bound.
    pub(super) guard_names: Vec<String>,
    pub(super) free: Free,
    pub(super) open_identities: Vec<SymbolRef>,
    pub(super) size: usize,
    /// `collapse = always`
    pub(super) always_collapses: bool,
    /// The type that the rule rewrites, and the variants that its pattern may match.
    pub(super) redex: Option<(FamilyRef, Values)>,
    /// The labels of the application whose operands are being resolved.
    pub(super) labels: Option<Pat>,
    /// What the calls of named patterns have given for their parameters.
    pub parameters: HashMap<VarId, Parameter>,
    /// For each context, its search, and the variable for the whole term.
    pub contexts: HashMap<VarId, (Descent, VarId)>,
    /// Whether the list whose items are being resolved has a default.
    pub is_beside_default: bool,
    /// The parameters whose arguments every match so far has had to meet.
    pub applied: BTreeSet<VarId>,
    /// How many calls of named patterns are open, and where the first of them stands.
    pub depth: usize,
    pub outermost: Option<crate::error::SpanRange>,
}

impl<'a> Resolver<'a> {
    pub(super) fn new(types: &'a mut Signatures, source: &'a mut Source, free: Free) -> Self {
        source
            .notes
            .mentions
            .iter_mut()
            .for_each(|rules| rules.push(Vec::new()));
        let (variables, names, scope, met, guard_names, open_identities) = Default::default();
        Self {
            types,
            source,
            variables,
            names,
            scope,
            met,
            present: Vec::new(),
            guard_names,
            free,
            open_identities,
            size: 0,
            always_collapses: false,
            redex: None,
            labels: None,
            parameters: HashMap::new(),
            contexts: HashMap::new(),
            is_beside_default: false,
            applied: BTreeSet::new(),
            depth: 0,
            outermost: None,
        }
    }

    pub(super) fn grow(&mut self, at: &impl Located) -> crate::error::Result<()> {
        self.size += 1;
        if self.size <= 2 * limits::RULE_SIZE {
            return Ok(());
        }
        Err(self.too_large(at))
    }

    pub(super) fn too_large(&self, at: &impl Located) -> crate::error::Diagnostic {
        let message = format!("a rule may have at most {} parts", limits::RULE_SIZE);
        match self.outermost {
            Some(call) => error(&call, message)
                .note("a named pattern counts as if it were written out".into()),
            None => error(at, message),
        }
    }
}
