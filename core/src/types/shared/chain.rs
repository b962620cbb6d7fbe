//! A list of free blocks, which is linked through the blocks themselves.

use std::ptr::{self, NonNull};

/// Free blocks of one size, each of which begins with a pointer to the next. It owns them.
pub(super) struct Chain {
    pub head: *mut u8,
    pub len: usize,
}

impl Chain {
    pub const EMPTY: Self = Self {
        head: ptr::null_mut(),
        len: 0,
    };

    /// # Safety
    ///
    /// `block` is a block of the chain's size, and nothing else uses it.
    pub unsafe fn push(&mut self, block: NonNull<u8>) {
        // SAFETY: a block has the size and the alignment of a pointer.
        unsafe { block.cast::<*mut u8>().write(self.head) };
        self.head = block.as_ptr();
        self.len += 1;
    }

    pub fn first(&self) -> Option<NonNull<u8>> {
        NonNull::new(self.head)
    }

    pub fn pop(&mut self) -> Option<NonNull<u8>> {
        let block: NonNull<u8> = self.first()?;
        // SAFETY: each block of a chain begins with a link.
        self.head = unsafe { block.cast::<*mut u8>().read() };
        self.len -= 1;
        Some(block)
    }
}
