//! The named patterns that a macro call has been handed, and how it reaches their code and their types.

use std::rc::Rc;

use proc_macro2::TokenStream;
use quote::quote;

use super::catalog::Bundled;
use crate::syntax::Definition;

/// The numbers by which a pattern's carrier names its types begin here. Those of its patterns are below.
pub const FIRST_TYPE: usize = 10_000;

pub struct KnownPattern {
    /// Without its types and its patterns.
    pub definition: Definition,
    /// The path of the module that has the public items around its declaration. It is empty in the
    /// declaration itself.
    pub scope: TokenStream,
    /// The path of the type that has the functions for its Rust code.
    pub carrier: TokenStream,
    pub uses: Vec<(String, Rc<KnownPattern>)>,
}

impl KnownPattern {
    /// The entry for a pattern that is reached by `path`. Its types are added to `types`.
    pub fn new(
        rt: &TokenStream,
        path: &TokenStream,
        definition: Definition,
        types: &mut Vec<Bundled>,
    ) -> Rc<Self> {
        Self::carried(rt, path, quote!(#path::__Pattern), definition, types)
    }

    fn carried(
        rt: &TokenStream,
        scope: &TokenStream,
        carrier: TokenStream,
        mut definition: Definition,
        types: &mut Vec<Bundled>,
    ) -> Rc<Self> {
        let inner = |site: usize| quote!(#rt::Inner::<#carrier, _, 0, #site>);
        for (site, (key, declarations)) in (FIRST_TYPE..).zip(definition.types.drain(..)) {
            types.push(Bundled {
                key,
                path: inner(site),
                declarations,
            });
        }
        let used = |(site, (key, used)): (usize, (String, Definition))| {
            (key, Self::carried(rt, scope, inner(site), used, types))
        };
        let uses = definition.uses.drain(..).enumerate().map(used).collect();
        Rc::new(Self {
            definition,
            scope: scope.clone(),
            carrier,
            uses,
        })
    }

    /// The number and the signature of the function for the piece with this key, if it has one.
    pub(super) fn function(&self, key: &str) -> Option<(usize, &str)> {
        let mut compiled = self.definition.compiled.iter().enumerate();
        let (number, piece) = compiled.find(|(_, piece)| piece.key == key)?;
        Some((number, &piece.signature))
    }
}
