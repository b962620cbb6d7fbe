//! Values whose types only the callers know.

use std::any::{Any, TypeId};

/// One value for each pair of an owner's type and its own. There are few, so it is a list.
#[derive(Default)]
pub(super) struct ByType(Vec<(TypeId, Box<dyn Any>)>);

impl ByType {
    /// The `V` of `Owner`, which begins as the default.
    #[inline]
    pub(super) fn get<Owner, V: Default + 'static>(&mut self) -> &mut V {
        let key: TypeId = typeid::of::<(Owner, V)>();
        let known: Option<usize> = self.0.iter().position(|entry| entry.0 == key);
        let position: usize = known.unwrap_or_else(|| self.add::<V>(key));
        let value: &mut dyn Any = &mut *self.0[position].1;
        value.downcast_mut().expect("the key has the type")
    }

    /// Gives the position of the new entry.
    #[cold]
    fn add<V: Default + 'static>(&mut self, key: TypeId) -> usize {
        self.0.push((key, Box::new(V::default())));
        self.0.len() - 1
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }
}
