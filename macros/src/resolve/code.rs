//! Rust code in patterns, clauses and templates: which variables it reads, and where it is compiled.
//!
//! A macro's tokens name items as the place of its *use* does. So `pattern!` puts the code of a named
//! pattern in functions, and a block calls those. Code whose types no function can name, such as one that
//! reads an input without a type, is copied to the block, with the public items of its module in scope.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;

use super::inputs::{argument_role, owning, typed};
use super::library::KnownPattern;
use super::resolver::{Call, Input, Local, Resolver};
use super::seen::Mention;
use super::source::{Piece, Role};
use crate::model::{Code, CodeId, Type};
use crate::syntax::{self, unbraced};

/// Code as the block can run it.
struct Located {
    code: syntax::Code,
    /// All the variables that it reads, under the names that it knows them by.
    reads: Vec<Local>,
    /// A text that is the same for the same code on the same inputs.
    identity: String,
    /// Whether it calls a function of a named pattern.
    is_call: bool,
}

impl Resolver<'_> {
    /// The variables in scope that `code` may read, in the order of their first mention.
    fn reads(&self, code: &syntax::Code) -> Vec<Local> {
        let mut reads: Vec<Local> = Vec::new();
        if !self.scope.locals.is_empty() {
            let mentions: Vec<(String, Span)> = code.spanned_mentions();
            for local in mentions
                .iter()
                .filter_map(|(name, span)| self.spelt(name, *span))
            {
                if !reads
                    .iter()
                    .any(|other| other.name == local.name && other.id == local.id)
                {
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
        self.register(code, reads, None)
    }

    /// Code in a template, which gives a `ty`. In a named pattern, that template is a default.
    pub(super) fn given(&mut self, code: &syntax::Code, ty: &Type) -> Code {
        if self.scope.call.is_none() {
            return self.code(code);
        }
        self.shared(code, Vec::new(), Role::Given(ty.clone()))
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
        let mut located = self.located(written, own, Some(role.clone()));
        // One name cannot stand for two variables of another rule.
        for read in &located.reads {
            let first = located
                .reads
                .iter()
                .position(|other| other.name == read.name);
            let is_present = self.present.contains(&read.id);
            located.identity += &format!(" {first:?} {is_present}");
        }
        if let Role::Extractor(ty, is_each) = &role {
            located.identity += &format!(": {} {is_each}", ty.to_token_stream());
        }
        let code = self.register(&located.code, located.reads, Some(located.identity));
        if let Role::Extractor(ty, _) = role
            && !located.is_call
        {
            self.source.annotate(code.id, ty);
        }
        code
    }

    /// The argument for an input of `callee`, which may be declared with a type.
    pub(super) fn input(
        &mut self,
        callee: &KnownPattern,
        written: &syntax::Code,
        ty: Option<&syn::Type>,
    ) -> Input {
        self.mention(|_| Mention::Code(written.clone()));
        let role: Option<Role> = (self.scope.call.as_ref().zip(ty))
            .and_then(|(caller, ty)| argument_role(&caller.entry, callee, ty));
        let argument: syntax::Code = match self.scope.call {
            Some(_) => owning(written),
            None => written.clone(),
        };
        let located = self.located(&argument, self.reads(written), role);
        Input {
            value: unbraced(&located.code.tokens),
            reads: located.reads,
            ty: ty.cloned(),
            identity: located.identity,
        }
    }

    /// `written`, which reads its `own` variables. Without a `role` it cannot be a function.
    fn located(&mut self, written: &syntax::Code, own: Vec<Local>, role: Option<Role>) -> Located {
        let texts: Vec<String> = own.iter().map(|local| local.text.clone()).collect();
        let mut identity = written.fingerprint(&texts);
        let Some(call) = self.scope.call.clone() else {
            let names: Vec<&syn::Ident> = own.iter().map(|local| &local.name).collect();
            identity += &written.hygiene(&names);
            return Located {
                code: written.clone(),
                reads: own,
                identity,
                is_call: false,
            };
        };
        let is_guard = matches!(role, Some(Role::Guard));
        let is_input = matches!(role, None | Some(Role::Given(_) | Role::Argument(_)));
        let key = role.map(|role| self.count_piece(&call, written, &own, role));
        let function = key.and_then(|key| call.entry.function(&key));

        let mentions = written.mentions();
        let mut inputs: Vec<&(syn::Ident, Input)> = call.inputs.iter().collect();
        inputs.retain(|(name, _)| mentions.contains(&name.unraw().to_string()));
        inputs.sort_by_key(|(name, _)| name);
        let names: Vec<syn::Ident> = own.iter().map(|local| local.name.clone()).collect();
        let meets_others = is_input || inputs.iter().any(|(_, input)| !input.reads.is_empty());
        let mut reads = if meets_others { apart(own) } else { own };
        let variables: Vec<syn::Ident> = reads.iter().map(|local| local.name.clone()).collect();
        identity += &call.entry.definition.call;
        for (name, input) in &inputs {
            let ty = input.ty.to_token_stream();
            identity += &format!(" {name}: {ty} = ({})", input.identity);
            reads.extend(input.reads.iter().cloned());
        }

        let tokens = if let Some((number, signature)) = function {
            identity += signature;
            let carrier = &call.entry.carrier;
            let function = format_ident!("__code{number}");
            let values = inputs.iter().map(|(_, input)| &input.value);
            quote!({ #carrier::#function((#(#variables,)* #(#values,)* &(),)) })
        } else {
            let mut bindings: Vec<(&syn::Ident, TokenStream)> = Vec::new();
            if meets_others {
                bindings.extend(
                    names
                        .iter()
                        .zip(variables.iter().map(ToTokens::to_token_stream)),
                );
            }
            bindings.extend(inputs.iter().map(|(name, input)| (name, typed(input))));
            copied(written, is_guard, &bindings, &call.entry.scope)
        };
        Located {
            code: syntax::Code::new(tokens),
            reads,
            identity,
            is_call: function.is_some(),
        }
    }

    /// The key of the next piece in the body of `call`. Notes the piece if `pattern!` is declaring that.
    fn count_piece(
        &mut self,
        call: &Call,
        code: &syntax::Code,
        own: &[Local],
        role: Role,
    ) -> String {
        let text = code.key();
        let mut counts = call.pieces.borrow_mut();
        let count = counts.entry(text.clone()).or_default();
        let key = format!("{count} {text}");
        *count += 1;
        if call.entry.scope.is_empty() {
            self.source.pieces.push(Piece {
                key: key.clone(),
                code: code.clone(),
                reads: own
                    .iter()
                    .map(|local| (local.name.clone(), local.id))
                    .collect(),
                present: self.present.clone(),
                role,
            });
        }
        key
    }
}

/// The variables of a named pattern, under names that those of its callers do not have.
fn apart(mut variables: Vec<Local>) -> Vec<Local> {
    for local in &mut variables {
        local.name = format_ident!("__{}_{}", local.text, local.id.0, span = local.name.span());
    }
    variables
}

/// The code itself, with these `bindings` and the public items of `scope`.
fn copied(
    written: &syntax::Code,
    is_guard: bool,
    bindings: &[(&syn::Ident, TokenStream)],
    scope: &TokenStream,
) -> TokenStream {
    let written: syntax::Code = written.anchored(scope);
    let value = if is_guard {
        quote!(match () { () if #written => true, _ => false })
    } else {
        unbraced(&written.tokens)
    };
    let names = bindings.iter().map(|(name, _)| name);
    let values = bindings.iter().map(|(_, value)| value);
    let glob = crate::syntax::disowned(quote!(use #scope::*;));
    quote!({ match (#(#values,)*) { (#(#names,)*) => { #glob #value } } })
}
