//! From the text of a call to its plan, as the macro goes.

use std::collections::HashMap;
use std::rc::Rc;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::data::Data;
use crate::automaton::table::Table;
use crate::error::Diagnostic;
use crate::findings::Findings;
use crate::halt::Halt;
use crate::model::{Rule, Ty, Type};
use crate::plan::{self, Impl, Plan, Rewriting};
use crate::request::request;
use crate::resolve::{self, Signatures, Source};
use crate::syntax::{Declaration, Definition, Input};

/// The names of the generated types. The number of each is its sort.
pub const TYPES: [&str; 3] = ["T", "U", "V"];

pub fn sort(ty: &Type) -> usize {
    let Ty::Named(named) = &**ty.pointee() else {
        panic!("`{ty}` is no term type")
    };
    TYPES.iter().position(|own| *own == named.name).unwrap()
}

/// A plan, with the types and the code that it refers to.
pub struct Program {
    pub plan: Plan,
    pub types: Signatures,
    pub source: Source,
    /// The run-time form of each table, by the address of the plan's.
    pub tables: std::cell::RefCell<HashMap<*const Table, &'static termatch::__rt::table::Table>>,
}

/// The types of a case, as the macro is told of them.
pub struct Declarations(Vec<(TokenStream, TokenStream)>);

impl Declarations {
    /// `texts` declare the first few of [`TYPES`].
    pub fn new(texts: &[String]) -> Self {
        let names = TYPES.map(|name| format_ident!("{name}"));
        Self(
            names
                .iter()
                .zip(texts)
                .map(|(name, text)| (quote!(#name), text.parse().unwrap()))
                .collect(),
        )
    }

    /// The plan of `block`, which may use the `named` patterns `p0`, `p1` and so on. An error has the macro's messages.
    pub fn compile(&self, named: &[String], block: &str) -> Result<Rc<Program>, String> {
        self.plan(named, block)
            .map(Rc::new)
            .map_err(|halt| match halt {
                Halt::Errors(errors) => quote!(#(#errors)*).to_string(),
                Halt::Missing(paths) => panic!("the macro asks for {}", quote!(#(#paths)*)),
                Halt::Cfg(_) => unreachable!(),
            })
    }

    fn plan(&self, named: &[String], block: &str) -> Result<Program, Halt> {
        let mut definitions = Vec::new();
        for (number, text) in named.iter().enumerate() {
            let items = crate::named::patterns(&quote!(rt), text.parse().unwrap(), &self.0)?;
            let name = format_ident!("p{number}");
            let definition = definition(items.clone()).ok_or_else(|| {
                Diagnostic::from(syn::Error::new_spanned(&items, items.to_string()))
            })?;
            definitions.push((quote!(#name), definition));
        }
        let declare = |(name, text): &(TokenStream, TokenStream)| {
            (
                name.clone(),
                vec![syn::parse2::<Declaration>(text.clone()).unwrap()],
            )
        };
        let mut types = Signatures::with_patterns(
            &quote!(rt),
            self.0.iter().map(declare).collect(),
            definitions,
        );
        let mut source = Source::default();
        let input: Input = syn::parse_str(block)?;
        let mut blocks = resolve::blocks(&input.blocks, &mut types, &mut source)?;
        let mut findings = Findings::check(&input, &mut blocks, &source)?;
        let mut plan = findings.planned(&blocks, plan::plan(request(&blocks, &types, &source)))?;
        findings.check_variables(&blocks, &source, &mut plan);
        if !findings.errors.is_empty() {
            return Err(Halt::Errors(findings.errors));
        }
        Ok(Program {
            plan,
            types,
            source,
            tables: Default::default(),
        })
    }
}

/// What the macro that `pattern!` has declared among these `tokens` would hand to a block.
fn definition(tokens: TokenStream) -> Option<Definition> {
    tokens.into_iter().find_map(|token| match token {
        TokenTree::Group(group)
            if group.delimiter() == Delimiter::Brace && Definition::peek(&group.stream()) =>
        {
            syn::parse2(group.stream()).ok()
        }
        TokenTree::Group(group) => definition(group.stream()),
        _ => None,
    })
}

impl Program {
    pub fn rewriting(&self) -> &Rewriting {
        match &self.plan.program {
            plan::Program::Rewriting(rewriting) => rewriting,
            _ => panic!("the block has no impls"),
        }
    }

    fn owner(&self, wanted: usize) -> Option<usize> {
        self.rewriting()
            .families
            .iter()
            .position(|own| sort(&own.ty) == wanted)
    }

    /// Whether a pass from the first type comes to the terms of this one.
    pub fn has_sort(&self, sort: usize) -> bool {
        self.owner(sort)
            .is_some_and(|owner| self.rewriting().impls[0].reached.contains(&owner))
    }

    /// The impl for `term`, which another call may have built.
    pub fn impl_of(&self, term: &Data) -> &Impl {
        &self.rewriting().impls[self.owner(sort(&term.variant().0.ty)).unwrap()]
    }

    /// How many levels of `term` its rules look at.
    pub fn reach(&self, term: &Data) -> usize {
        let mut reaches = self.impl_of(term).reaches.iter();
        reaches
            .find(|own| own.1.contains(&term.variant().1))
            .map_or(0, |own| own.0)
    }

    pub fn rule(&self, block: usize, number: usize) -> &Rule {
        self.plan.sets[block]
            .rules
            .iter()
            .find(|rule| rule.number == number)
            .unwrap()
    }
}
