//! The statics of constant templates.

use proc_macro2::TokenStream;
use syn::Ident;

use super::view::{Impls, Statics};
use crate::emit::context::local;
use crate::model::{Template, TemplateKind};

impl Impls<'_> {
    /// A `Shared` that points to the static for `template`, or else its literal.
    pub fn constant(&self, template: &Template) -> TokenStream {
        if let TemplateKind::Literal(code, _) = template.kind {
            return self.cx.user_code(code);
        }
        let rt: &TokenStream = self.cx.rt;
        let name: Ident = self.static_for(template);
        code!(#rt::Constant::share(&#name))
    }

    /// The name of the static for `template`, which is a node.
    pub fn static_for(&self, template: &Template) -> Ident {
        let rt: &TokenStream = self.cx.rt;
        let TemplateKind::Node(family, variant, parts, _) = &template.kind else {
            unreachable!("a constant has only nodes and literals")
        };
        let parts: Vec<TokenStream> = parts.iter().map(|part| self.constant(part)).collect();
        let ty: &syn::Type = self.written(&family.ty);
        let value: TokenStream = self.cx.construct(family, *variant, &parts);
        let Statics { names, items } = &mut *self.statics.borrow_mut();
        let fresh: Ident = local("CONSTANT", names.len());
        let name: &Ident = names.entry(value.to_string()).or_insert_with(|| {
            items.extend(code!(static #fresh: #rt::Constant<#ty> = #rt::Constant::new(#value);));
            fresh
        });
        name.clone()
    }

    /// The statics that the code so far uses.
    pub fn into_statics(self) -> TokenStream {
        self.statics.into_inner().items
    }
}
