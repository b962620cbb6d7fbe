//! An arena that has a list for each of its node types.

/// Makes the list in one `field` of `Ir` the arena of a `node` type. `new` gives the id for an index.
macro_rules! store {
    ($field:tt, $node:ty, $id:ty, $new:expr) => {
        impl termatch::Arena<$node> for Ir {
            type Id = $id;

            fn node(&self, id: &$id) -> impl std::borrow::Borrow<$node> {
                &self.$field[id.0]
            }
        }

        impl termatch::ArenaMut<$node> for Ir {
            fn add(&mut self, node: $node) -> $id {
                self.$field.push(node);
                $new(self.$field.len() - 1)
            }
        }
    };
}
pub(crate) use store;
