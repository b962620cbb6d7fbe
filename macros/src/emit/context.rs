//! Names, paths and constructors, as emitted code spells them.

use proc_macro2::{Group, Literal, Span, TokenStream, TokenTree};
use syn::Ident;

use crate::model::{CodeId, Family, FamilyKind, Style, SymbolRef, Ty, Type};
use crate::resolve::{Block, Signatures, Source};
use crate::syntax::ident;

/// What all emitted code of one macro call needs.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// The path of `termatch::__rt`.
    pub rt: &'a TokenStream,
    pub types: &'a Signatures,
    pub source: &'a Source,
    pub graph: Graph<'a>,
    /// The blocks of a call of `rules!`.
    pub blocks: &'a [Block<'a>],
}

/// How emitted code gets from an id to its node.
#[derive(Clone, Copy)]
pub enum Graph<'a> {
    /// The terms are trees.
    None,
    /// `__graph` is an arena. If `is_lazy`, the search is inside an iterator.
    Borrowed { is_lazy: bool },
    /// `__graph` is an e-graph.
    Classes,
    /// These give a `&` and a `&mut` to an arena that templates add to.
    Changing {
        shared: &'a TokenStream,
        exclusive: &'a TokenStream,
    },
    /// In the derive of this node type, which is handed `__ids` and `__links`.
    Compared(&'a Family),
}

impl Graph<'_> {
    /// Whether the search is inside an iterator, which keeps the nodes that it reads.
    pub fn is_lazy(self) -> bool {
        matches!(self, Self::Borrowed { is_lazy: true } | Self::Classes)
    }
}

/// The number by which the id of a node type names that type.
pub fn id_site(node: &str) -> usize {
    node.bytes()
        .fold(1, |site, byte| (site * 31 + usize::from(byte)) % 0xFF_FFFF)
        + 0x100_0000
}

pub fn local(prefix: &str, number: usize) -> Ident {
    Ident::new(&format!("__{prefix}{number}"), Span::mixed_site())
}

pub fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// Statements that may end in a jump, in a form after which rustc takes no code to be unreachable.
pub fn maybe(statements: &TokenStream) -> TokenStream {
    code!(if true { #statements })
}

/// The name of the function by which a derive gives the value of a fixed field.
pub fn tag_function(symbol: &SymbolRef, field: usize) -> Ident {
    local(
        &format!("termatch_{}_", symbol.name.to_lowercase()),
        tag_number(symbol, field),
    )
}

pub fn tag_number(symbol: &SymbolRef, field: usize) -> usize {
    symbol.number << 16 | field
}

/// A span that points at the user's token, but that lints know to be a macro's.
pub(super) fn generated(span: Span) -> Span {
    Span::mixed_site().located_at(span)
}

/// The name under which an arm finds its capture with this number.
pub fn capture_name(number: usize) -> Ident {
    local("capture", number)
}

impl<'a> Context<'a> {
    /// For code on trees, outside of any block.
    pub fn new(rt: &'a TokenStream, types: &'a Signatures, source: &'a Source) -> Self {
        Self {
            rt,
            types,
            source,
            graph: Graph::None,
            blocks: &[],
        }
    }

    pub fn with_blocks(self, blocks: &'a [Block<'a>]) -> Self {
        Self { blocks, ..self }
    }

    /// The `self` of the impls, as the user's code means it.
    pub fn receiver(self) -> Ident {
        self.source.receiver(self.blocks[0].written.keyword)
    }

    /// The name by which a step reports the `rule` with this number.
    pub fn rule_name(self, block: usize, rule: usize) -> String {
        self.blocks[block].written.rules[rule].title()
    }

    /// Where the user's `code` begins.
    pub fn span_of(self, code: CodeId) -> Span {
        self.source.code(code).0.first_span()
    }

    pub fn type_path(self, family: &Family) -> TokenStream {
        let Some(loaded) = family.declaration.map(|number| &self.types.loaded[number]) else {
            return TokenStream::new();
        };
        let Some(path) = loaded.path.clone() else {
            return self.inner_path(family);
        };
        let disown = |mut token: TokenTree| {
            if !matches!(&token, TokenTree::Ident(name) if name == "$crate" || name == "self") {
                token.set_span(generated(token.span()));
            }
            token
        };
        let path: TokenStream = path.into_iter().map(disown).collect();
        if loaded.is_named_by_id() {
            self.node_path(family, &path)
        } else {
            path
        }
    }

    /// The path of a type that the block knows only through another.
    fn inner_path(self, family: &Family) -> TokenStream {
        let rt = self.rt;
        let Some((outer, site)) = self.types.site(family) else {
            return TokenStream::new();
        };
        let call = outer.call.unwrap_or(0);
        // rustc cannot infer an argument of the outer type from an inner type that lacks it.
        let outer: TokenStream = match self.types.written_type(outer) {
            Some(written) if self.parameters(family) < self.parameters(outer) => code!(#written),
            _ => self.inferred_type(outer),
        };
        let path = code!(#rt::Inner::<#outer, _, #call, #site>);
        // The outer type gives the id if that has a name of its own, and else the node type.
        let has_named_id: bool = (family.declaration)
            .is_some_and(|number| self.types.loaded[number].declaration.id_name().is_some());
        if family.is_linked && has_named_id {
            self.node_path(family, &path)
        } else {
            path
        }
    }

    /// The path of a node type, from that of its id.
    fn node_path(self, family: &Family, id: &TokenStream) -> TokenStream {
        let rt = self.rt;
        let call = family.call.unwrap_or(0);
        let site = id_site(&family.ty.to_string());
        code!(#rt::Inner::<#id, _, #call, #site>)
    }

    /// The family's type, with its arguments left to rustc.
    pub fn inferred_type(self, family: &Family) -> TokenStream {
        let path = self.type_path(family);
        let arity = self.arity(family);
        let blanks = std::iter::repeat_n(code!(_), arity);
        if arity == 0 {
            path
        } else {
            code!(#path<#(#blanks),*>)
        }
    }

    /// How many arguments follow the family's path.
    pub(super) fn arity(self, family: &Family) -> usize {
        match family.declaration {
            Some(number) if self.types.loaded[number].path.is_some() => self.parameters(family),
            _ => 0,
        }
    }

    /// How many type and const parameters the family's declaration has.
    fn parameters(self, family: &Family) -> usize {
        let loaded = family.declaration.map(|number| &self.types.loaded[number]);
        loaded.map_or(0, |loaded| loaded.declaration.arity())
    }

    pub fn variant_path(self, family: &Family, variant: usize) -> TokenStream {
        let rt = self.rt;
        let path = self.type_path(family);
        let name = &family.variants[variant].name;
        match family.kind {
            FamilyKind::Struct | FamilyKind::Tuple | FamilyKind::List => path,
            FamilyKind::Enum => {
                let name = ident(name, Span::mixed_site());
                code!(#path::#name)
            }
            FamilyKind::Option | FamilyKind::Result => {
                let name = ident(name, Span::mixed_site());
                code!(#rt::#name)
            }
        }
    }

    pub fn member(self, family: &Family, variant: usize, field: usize) -> TokenTree {
        let variant = &family.variants[variant];
        if variant.style == Style::Named {
            ident(&variant.fields[field].name, Span::mixed_site()).into()
        } else {
            number(field).into()
        }
    }

    /// The attribute for code that names variants which the user's rules do not, if some may be deprecated.
    /// It is no more than is needed, since a crate may forbid the lint.
    pub fn allow_deprecated(self) -> Option<TokenStream> {
        let declarations = || self.types.loaded.iter().map(|loaded| &loaded.declaration);
        if declarations().any(|declaration| declaration.names_deprecated) {
            return Some(code!(#[allow(deprecated)]));
        }
        let has_foreign = declarations().any(|declaration| declaration.home.is_some());
        has_foreign.then(|| code!(#[allow(warnings)]))
    }

    pub fn symbol_id(self, symbol: &SymbolRef) -> TokenStream {
        let rt = self.rt;
        let id = number(symbol.id());
        code!(#rt::SymbolId(#id))
    }

    /// The user's code. Braces that our syntax asked for are not the user's to be warned about.
    pub(super) fn user_code(self, id: CodeId) -> TokenStream {
        let tokens: Vec<TokenTree> = self.source.code(id).0.tokens.clone().into_iter().collect();
        let [TokenTree::Group(block)] = &tokens[..] else {
            return tokens.into_iter().collect();
        };
        let mut ours = Group::new(block.delimiter(), block.stream());
        ours.set_span(generated(block.span()));
        TokenTree::Group(ours).into()
    }

    /// The `&str` of the text that `reference` points to.
    pub fn text(self, ty: &Type, reference: &TokenStream) -> TokenStream {
        let rt = self.rt;
        if !matches!(&**ty.pointee(), Ty::Text(name) if name == "Symbol")
            || !ty.pointers().is_empty()
        {
            return code!(#rt::borrow::<str>(#reference));
        }
        code!(({ use #rt::choose_conversion::*; let __symbol = #reference; (&&#rt::Probe::of(__symbol)).text(__symbol) }))
    }

    /// A reference to the value of a pattern's `{ expr }`, literal or constant, which is compared with `other`.
    pub(super) fn compared_value(self, id: CodeId, other: &TokenStream) -> TokenStream {
        if !self.source.code(id).0.is_literal() {
            return self.user_value(id);
        }
        let rt = self.rt;
        let value = self.literal(id, &code!(#rt::Probe::of(#other)));
        code!(&#value)
    }

    /// A literal, as the type that `probe` stands for.
    pub(super) fn literal(self, id: CodeId, probe: &TokenStream) -> TokenStream {
        let rt = self.rt;
        let literal = self.user_code(id);
        let method = Ident::new("literal", generated(self.span_of(id)));
        let receiver = match self.source.code(id).0.integer_types() {
            Some(types) => {
                let types = types.map(|name| Ident::new(name, Span::mixed_site()));
                code!(&&&&&&&&#probe.integer::<(#(#rt::primitive::#types),*)>())
            }
            None => code!(&&#probe),
        };
        code!(({ use #rt::choose_conversion::*; (#receiver).#method(#literal) }))
    }

    /// A reference to the value of a pattern's `{ expr }`. Braces would move a variable.
    pub(super) fn user_value(self, id: CodeId) -> TokenStream {
        let block = self.user_code(id);
        match block.clone().into_iter().next() {
            Some(TokenTree::Group(group)) if syn::parse2::<syn::Expr>(group.stream()).is_ok() => {
                let expression = group.stream();
                code!(&(#expression))
            }
            _ => code!(&(#block,).0),
        }
    }
}

/// A reference to what is behind the pointers of `reference`, which is a `&ty`.
pub fn through(reference: TokenStream, ty: &Type) -> TokenStream {
    let stars: Vec<TokenStream> = ty.pointers().iter().map(|_| code!(*)).collect();
    if stars.is_empty() {
        reference
    } else {
        code!((&#(#stars)* *#reference))
    }
}
