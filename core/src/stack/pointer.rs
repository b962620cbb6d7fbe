//! How far the stack has grown.
//!
//! The address of a local would do, but AddressSanitizer moves such a local to the heap. So where it
//! can, this reads the register.

/// Defines `here` by the instruction that copies the stack pointer.
#[allow(unused_macros, reason = "some targets have no such instruction")]
macro_rules! read_by {
    ($instruction:literal) => {
        /// An address at the end of the caller's frame.
        #[inline(always)]
        pub(super) fn here() -> usize {
            let address: usize;
            // SAFETY: the instruction writes its output, and nothing else.
            unsafe {
                std::arch::asm!($instruction, out(reg) address, options(nomem, nostack, preserves_flags));
            }
            address
        }
    };
}

cfg_select! {
    all(not(miri), target_arch = "x86_64", target_pointer_width = "64") => {
        read_by!("mov {}, rsp");
    }
    all(not(miri), target_arch = "x86") => {
        read_by!("mov {}, esp");
    }
    all(not(miri), target_arch = "aarch64", target_pointer_width = "64") => {
        read_by!("mov {}, sp");
    }
    all(not(miri), target_arch = "riscv64") => {
        read_by!("mv {}, sp");
    }
    _ => {
        /// An address in the caller's frame.
        #[inline(always)]
        pub(super) fn here() -> usize {
            let marker = std::mem::MaybeUninit::<u8>::uninit();
            marker.as_ptr().addr()
        }
    }
}
