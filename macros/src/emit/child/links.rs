//! Children that are ids: reading their nodes, and adding new ones.

use proc_macro2::TokenStream;

use crate::emit::context::{Context, Graph, local, number};
use crate::model::{Family, Type};

impl Context<'_> {
    /// A `Probe` of a node type.
    fn node_probe(self, family: &Family) -> TokenStream {
        let rt = self.rt;
        let ty = self.inferred_type(family);
        code!(#rt::Probe::<#ty>::new())
    }

    /// A reference to the graph of `family` that `written` is, or points to.
    pub fn find_graph(self, family: &Family, written: &TokenStream) -> TokenStream {
        let rt = self.rt;
        let probe = self.node_probe(family);
        let method = if matches!(self.graph, Graph::Classes) {
            code!(as_egraph)
        } else {
            code!(as_arena)
        };
        // A temporary that is made inside the block would end with it.
        code!(match &(#written) { __written => { use #rt::arena::choose_graph::*; (*__written).#method(#probe) } })
    }

    /// `value`, with `__graph` as a `&mut` to the arena that `written` is, or points to.
    pub fn in_arena(
        self,
        family: &Family,
        written: &TokenStream,
        value: &TokenStream,
    ) -> TokenStream {
        let rt = self.rt;
        let probe = self.node_probe(family);
        code!({ use #rt::arena::choose_graph::*; match (#written).as_arena_mut(#probe) { __graph => { #value } } })
    }

    /// Empty `Views` for each node type, as a tuple.
    pub fn new_views(self) -> TokenStream {
        let rt = self.rt;
        let probes = self.types.linked().map(|family| self.node_probe(family));
        code!(({ use #rt::arena::choose_copy::*; (#(#rt::arena::Views::new((&&#probes).copier()),)*) }))
    }

    /// The statements that come before any node is read. `views` gives a `Lent` tuple of them.
    pub fn open_views(self, views: &TokenStream) -> TokenStream {
        let rt = self.rt;
        let open = |(index, family): (usize, &Family)| {
            let index = number(index);
            let name = self.views(&family.ty);
            let ids = local("ids", family.declaration.unwrap_or_default());
            let reader = self.new_ids(family);
            let typed = match self.graph {
                Graph::Classes => code!(let #ids = #rt::arena::Classes::new(__graph, #name);),
                Graph::Changing { .. } => code!(_ = #reader;),
                Graph::None | Graph::Borrowed { .. } | Graph::Compared(_) => {
                    code!(let #ids = #reader;)
                }
            };
            code!(let #name = #views.part(|__all| &__all.#index); #typed)
        };
        let families = self.types.linked().map(|family| &**family);
        families.enumerate().map(open).collect()
    }

    /// [`Self::open_views`] on new ones, unless the terms are trees.
    pub fn with_new_views(self) -> TokenStream {
        if matches!(self.graph, Graph::None) {
            return TokenStream::new();
        }
        let rt = self.rt;
        let views = self.new_views();
        let opening = self.open_views(&code!(#rt::Lent::new(__views)));
        code!(let __views = &#views; #opening)
    }

    /// [`Self::open_views`] on those of a `match`. Each block that reads nodes has it, and no arm, so that
    /// an arm can be sent to another thread while it awaits.
    pub fn reopen_views(self) -> TokenStream {
        if !matches!(self.graph, Graph::Borrowed { is_lazy: false }) {
            return TokenStream::new();
        }
        let rt = self.rt;
        self.open_views(&code!(#rt::Lent::new(&__views)))
    }

    pub fn views(self, ty: &Type) -> syn::Ident {
        local("views", self.types.declaration_of(ty).unwrap_or_default())
    }

    fn new_ids(self, family: &Family) -> TokenStream {
        let rt = self.rt;
        let call = family.call.unwrap_or(0);
        let views = self.views(&family.ty);
        let reader = match self.graph {
            Graph::Changing { shared, .. } => code!(#rt::arena::Copying(#shared, #views)),
            _ => code!(#rt::arena::Borrowing(__graph, #views)),
        };
        code!(#rt::arena::ids::<_, _, #call>(#reader))
    }

    /// The `Ids` of a node type, or its `Classes`. They are made anew for each use where the arena may change between.
    pub fn ids(self, ty: &Type) -> TokenStream {
        let of = |family: &Family| match self.graph {
            Graph::Changing { .. } => self.new_ids(family),
            _ => quote::ToTokens::into_token_stream(local(
                "ids",
                family.declaration.unwrap_or_default(),
            )),
        };
        let declaration = self.types.declaration_of(ty);
        let own = self
            .types
            .linked()
            .find(|family| family.declaration == declaration);
        own.map(|own| of(own)).unwrap_or_default()
    }

    /// The `Laws` of the ids of a node type.
    pub fn id_laws(self, ty: &Type) -> TokenStream {
        let rt = self.rt;
        match self.graph {
            Graph::Classes => self.ids(ty),
            Graph::Compared(own) if own.ty == *ty => code!(__ids),
            Graph::Compared(_) => code!(#rt::arena::Other(__links, #rt::ByHash)),
            _ if self.types.linked().count() == 1 => self.ids(ty),
            _ => {
                let own = self.ids(ty);
                let all = self.types.linked().map(|family| self.ids(&family.ty));
                let links = all.fold(code!(()), |rest, ids| code!((#ids, #rest)));
                code!(#own.among(#links))
            }
        }
    }

    /// The node of the term that `reference` points to, even if it is a transparent wrapper.
    pub fn stored(self, ty: &Type, reference: &TokenStream) -> TokenStream {
        if !self.types.is_linked(ty) {
            return reference.clone();
        }
        let ids = self.ids(ty);
        code!(#ids.stored(#reference))
    }

    /// The term of a new `node`: its id, in an arena.
    pub fn added(self, ty: &Type, node: TokenStream) -> TokenStream {
        let rt = self.rt;
        match self.graph {
            Graph::Changing { exclusive, .. } if self.types.is_linked(ty) => {
                code!(({ let __node = #node; #rt::arena::Adds::add(#exclusive, __node) }))
            }
            _ => node,
        }
    }

    /// `written`, with the id of each node type in the place of that type.
    pub fn with_ids(self, written: &syn::Type, ty: &Type) -> TokenStream {
        let rt = self.rt;
        let parts = crate::resolve::shapes::written_parts(written);
        match (written, &**ty.pointee()) {
            (syn::Type::Group(group), _) => self.with_ids(&group.elem, ty),
            _ if self.types.names_node(written) => {
                let call = self
                    .types
                    .known_family(ty)
                    .and_then(|family| family.call)
                    .unwrap_or(0);
                code!(#rt::arena::IdOf<#written, _, #call>)
            }
            (syn::Type::Tuple(_), crate::model::Ty::Tuple(types)) => {
                let parts = parts
                    .iter()
                    .zip(types)
                    .map(|(part, ty)| self.with_ids(part, ty.pointee()));
                code!((#(#parts,)*))
            }
            (_, outer)
                if let ([part], [inner]) = (&parts[..], &outer.parts()[..])
                    && ty.holds(&|ty| self.types.is_linked(ty)) =>
            {
                let mut whole = written.clone();
                if let Some(slot) = only_part(&mut whole) {
                    *slot = syn::Type::Verbatim(self.with_ids(part, inner));
                }
                code!(#whole)
            }
            _ => code!(#written),
        }
    }
}

fn only_part(ty: &mut syn::Type) -> Option<&mut syn::Type> {
    match ty {
        syn::Type::Slice(syn::TypeSlice { elem, .. })
        | syn::Type::Array(syn::TypeArray { elem, .. }) => Some(elem),
        syn::Type::Path(ty) => match &mut ty.path.segments.last_mut()?.arguments {
            syn::PathArguments::AngleBracketed(list) => match list.args.first_mut()? {
                syn::GenericArgument::Type(only) => Some(only),
                _ => None,
            },
            _ => None,
        },
        _ => None,
    }
}
