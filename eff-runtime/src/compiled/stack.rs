//! A stack that grows, so that deep recursion and dropping long chains cannot overflow it.
//!
//! Recursive code asks [`is_low`] on entry, and if so calls itself through [`grow`]. Without `std`,
//! and on targets that `corosensei` does not support, the thread's own stack is the limit.

pub use implementation::{enter, grow, is_low};

core::cfg_select! {
    all(feature = "std", not(miri), any(
        all(unix, any(target_arch = "x86_64", target_arch = "x86", target_arch = "aarch64", target_arch = "riscv64")),
        all(windows, any(target_arch = "x86_64", target_arch = "x86")),
    )) => {
        #[path = "stack/segmented.rs"]
        mod implementation;
    }
    _ => {
        mod implementation {
            pub fn enter<T>(program: impl FnOnce() -> T) -> T {
                program()
            }

            #[inline(always)]
            pub fn is_low() -> bool {
                false
            }

            pub fn grow<T>(call: impl FnOnce() -> T) -> T {
                call()
            }
        }
    }
}
