//! A stack that grows, so that deep recursion and dropping long chains cannot overflow it.
//!
//! Recursive code asks [`is_low`] on entry, and if so calls itself through [`grow`]. Without `std`,
//! and on targets where `corosensei` cannot switch stacks, the thread's own stack is the limit.

pub use growth::{grow, is_low};

/// Makes a call that may itself be one level of a recursion: from Rust to Eff, or into a value.
#[inline]
pub fn enter<T>(call: impl FnOnce() -> T) -> T {
    if is_low() { grow(call) } else { call() }
}

core::cfg_select! {
    all(feature = "std", not(miri), any(
        all(unix, any(target_arch = "x86_64", target_arch = "x86", target_arch = "aarch64", target_arch = "riscv64")),
        all(windows, any(target_arch = "x86_64", target_arch = "x86")),
    )) => {
        #[allow(unsafe_code, reason = "only the system knows where a thread's stack is")]
        mod bounds;
        mod growth;
        mod known;
        mod segment;
    }
    _ => {
        mod growth {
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
