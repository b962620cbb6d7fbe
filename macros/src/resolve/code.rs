//! Rust code in patterns, clauses and templates: which variables it reads, and where it is compiled.
//!
//! A macro's tokens name items as the place of its *use* does. So `pattern!` puts the code of a named
//! pattern in functions, and a block calls those. Code that cannot be a function, such as one that reads
//! an input without a type, is copied to the block, with the public items of its module in scope.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;

use super::resolver::{Input, Local, Resolver};
use super::seen::Mention;
use super::source::Role;
use crate::model::{Code, CodeId, Type};
use crate::syntax;

impl Resolver<'_> {
    /// The variables in scope that `code` may read, in the order of their first mention.
    fn reads(&self, code: &syntax::Code) -> Vec<Local> {
        let mut reads: Vec<Local> = Vec::new();
        if !self.scope.locals.is_empty() {
            for local in code.mentions().iter().filter_map(|name| self.local(name)) {
                if reads.iter().all(|other| other.name != local.name) {
                    reads.push(local.clone());
                }
            }
        }
        reads
    }

    fn register(
        &mut self,
        code: &syntax::Code,
        reads: Vec<Local>,
        identity: Option<String>,
    ) -> Code {
        let (names, reads) = reads
            .into_iter()
            .map(|local| (local.name, local.id))
            .unzip();
        Code {
            id: self.source.add_code(code, names, identity),
            reads,
        }
    }

    /// Code that runs once, in its turn.
    pub(super) fn code(&mut self, code: &syntax::Code) -> Code {
        let reads = self.reads(code);
        let (code, reads, _) = self.located(code, reads, false);
        self.register(&code, reads, None)
    }

    /// Code that may run at any time, and that all rules share.
    pub(super) fn pure_code(&mut self, written: &syntax::Code, role: Role) -> Code {
        self.mention(|_| {
            if matches!(role, Role::Guard) {
                Mention::Guard(written.clone())
            } else {
                Mention::Code(written.clone())
            }
        });
        let reads = self.reads(written);
        self.shared(written, reads, role)
    }

    /// A value that a place of type `ty` is compared with. It reads no variable.
    pub(super) fn value(&mut self, tokens: &TokenStream, ty: &Type) -> CodeId {
        self.mention(|_| Mention::Code(syntax::Code::new(tokens.clone())));
        self.shared(
            &syntax::Code::new(tokens.clone()),
            Vec::new(),
            Role::Value(ty.clone()),
        )
        .id
    }

    fn shared(&mut self, written: &syntax::Code, own: Vec<Local>, role: Role) -> Code {
        let (code, reads, mut identity) =
            self.located(written, own.clone(), matches!(role, Role::Guard));
        if let Role::Extractor(ty, is_each) = &role {
            identity += &format!(": {} {is_each}", ty.to_token_stream());
        }
        let is_inline = self
            .scope
            .call
            .as_ref()
            .is_none_or(|call| call.entry.function(written).is_none());
        let code = self.register(&code, reads, Some(identity));
        if self.is_in_definition() {
            self.source.note_piece(
                code.id,
                written,
                own.into_iter()
                    .map(|local| (local.name, local.id))
                    .collect(),
                role.clone(),
            );
        }
        if let (Role::Extractor(ty, _), true) = (role, is_inline) {
            self.source.annotate(code.id, ty);
        }
        code
    }

    /// Whether this is the body of the named pattern that `pattern!` is declaring.
    fn is_in_definition(&self) -> bool {
        self.scope
            .call
            .as_ref()
            .is_some_and(|call| call.entry.scope.is_empty())
    }

    /// The argument for an input.
    pub(super) fn input(&mut self, written: &syntax::Code) -> Input {
        self.mention(|_| Mention::Code(written.clone()));
        let (code, reads, identity) = self.located(written, self.reads(written), false);
        Input {
            value: unbraced(&code.tokens),
            reads,
            identity,
        }
    }

    /// `written` as the block can run it, all the variables that this reads, and a text that is the same
    /// for the same code.
    fn located(
        &self,
        written: &syntax::Code,
        mut reads: Vec<Local>,
        is_guard: bool,
    ) -> (syntax::Code, Vec<Local>, String) {
        let names: Vec<String> = reads.iter().map(|local| local.text.clone()).collect();
        let mut identity = written.fingerprint(&names);
        let Some(call) = &self.scope.call else {
            return (written.clone(), reads, identity);
        };
        identity += &call.entry.definition.call;
        let mentions = written.mentions();
        let inputs = call
            .inputs
            .iter()
            .filter(|(name, _)| mentions.contains(&name.unraw().to_string()));
        let (inputs, values): (Vec<&syn::Ident>, Vec<&Input>) =
            inputs.map(|(name, input)| (name, input)).unzip();
        let variables: Vec<syn::Ident> = reads.iter().map(|local| local.name.clone()).collect();
        for input in &values {
            identity += &input.identity;
            reads.extend(input.reads.iter().cloned());
        }
        let values = values.iter().map(|input| &input.value);
        let tokens = match call.entry.function(written) {
            Some(number) => {
                let carrier = &call.entry.carrier;
                let function = format_ident!("__code{number}");
                quote!({ #carrier::#function((#(#variables,)* #(#values,)* &(),)) })
            }
            None => {
                let scope = &call.entry.scope;
                let value = if is_guard {
                    quote!(match () { () if #written => true, _ => false })
                } else {
                    unbraced(&written.tokens)
                };
                quote!({ match (#(#values,)*) { (#(#inputs,)*) => { #[allow(unused_imports)] use #scope::*; #value } } })
            }
        };
        (syntax::Code::new(tokens), reads, identity)
    }
}

/// A lone expression without its braces, which would move a variable, and which rustc would warn of.
pub fn unbraced(tokens: &TokenStream) -> TokenStream {
    match &tokens.clone().into_iter().collect::<Vec<TokenTree>>()[..] {
        [TokenTree::Group(block)]
            if block.delimiter() == proc_macro2::Delimiter::Brace
                && syn::parse2::<syn::Expr>(block.stream()).is_ok() =>
        {
            block.stream()
        }
        _ => tokens.clone(),
    }
}
