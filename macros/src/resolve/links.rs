//! Node types whose children are ids.
//!
//! In a block on an arena, a node type stands for its id: `Add(Id, Id)` is resolved as `Add(Node, Node)`.
//! So all later stages see a tree, and the emitter alone reads nodes from the arena.

use syn::ext::IdentExt;

use super::catalog::Catalog;
use super::shapes::Scope;
use crate::model::{Family, Ty, Type};

impl Catalog {
    /// The id of `ty`, which the declaration with this number declares.
    pub(super) fn id(&self, number: usize, ty: &Type) -> Option<Type> {
        let declaration = &self[number].declaration;
        Some(
            Scope {
                owner: Some((declaration, number, ty)),
            }
            .shape(declaration.marks.id.as_ref()?),
        )
    }

    /// The declarations of node types, each once.
    pub fn nodes(&self) -> impl Iterator<Item = usize> {
        let is_node = |&number: &usize| {
            let marks = &self[number].declaration.marks;
            marks.id.is_some() && marks.embedded_in.is_none()
        };
        (0..self.len())
            .filter(is_node)
            .filter(|&number| self.preferred(number) == number)
    }

    /// The declaration of a node type whose id has the name of `id`, whatever its path and arguments.
    pub fn node_by_id_name(&self, id: &Type) -> Option<usize> {
        let Ty::Named(named) = &**id else { return None };
        self.nodes().find(|&node| {
            let name: Option<&syn::Ident> = self[node].declaration.id_name();
            name.is_some_and(|name| name.unraw() == named.name)
        })
    }

    /// A type may have been handed over by its own name too, and then that counts.
    pub(super) fn preferred(&self, number: usize) -> usize {
        if !self[number].is_named_by_id() {
            return number;
        }
        let name = self[number].declaration.name.unraw();
        let is_own = |other: &usize| {
            !self[*other].is_named_by_id() && self[*other].declaration.name.unraw() == name
        };
        (0..self.len()).find(is_own).unwrap_or(number)
    }
}

/// Whether two types are spelt alike, but for their modules.
fn is_alike(a: &Type, b: &Type) -> bool {
    match (&**a, &**b) {
        (Ty::Named(a), Ty::Named(b)) => {
            a.name == b.name
                && a.arguments.len() == b.arguments.len()
                && a.arguments
                    .iter()
                    .zip(&b.arguments)
                    .all(|(a, b)| is_alike(a, b))
        }
        (Ty::Opaque(a, _), Ty::Opaque(b, _)) => a == b,
        _ => a == b,
    }
}

/// The node type whose id `ty` is.
pub(super) fn node_of(ty: &Type, nodes: &[(Type, Type)]) -> Option<Type> {
    Some(nodes.iter().find(|(id, _)| is_alike(id, ty))?.1.clone())
}

/// Puts a node type in the place of each of its ids among the operands of `family`. `nodes` has pairs of an
/// id and a node type.
pub(super) fn link(family: &mut Family, nodes: &[(Type, Type)]) {
    let fields = family
        .variants
        .iter_mut()
        .flat_map(|variant| &mut variant.fields);
    for field in fields.filter(|field| field.is_operand()) {
        field.ty = field.ty.replace(&|ty| node_of(ty, nodes));
    }
}
