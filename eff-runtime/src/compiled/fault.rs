//! The ways in which an accepted program can panic.

/// `FILE:LINE:COLUMN` in the user's program. The second reference makes it one word.
pub type Site = &'static &'static str;

#[cold]
#[inline(never)]
pub fn panic(message: &str, site: Site) -> ! {
    panic!("{message} at {site}")
}

/// Where the place in the program is not known.
#[cold]
#[inline(never)]
pub fn fail(message: &str) -> ! {
    panic!("{message}")
}

/// Whether a panic at this place is one of these faults.
#[inline]
pub fn is_at(location: &core::panic::Location) -> bool {
    location.file() == file!()
}

#[cold]
#[inline(never)]
pub fn overflow(site: Site) -> ! {
    panic("integer overflow", site)
}

/// An overflow that was computed ahead of its turn, if there was one.
#[derive(Clone, Copy)]
pub struct Pending(Option<Site>);

impl Pending {
    pub const NONE: Self = Self(None);
}

/// The earlier overflow if there is one, or else this one if it happened.
#[inline]
pub fn first(earlier: Pending, overflows: bool, site: Site) -> Pending {
    if overflows {
        core::hint::cold_path();
        return Pending(earlier.0.or(Some(site)));
    }
    earlier
}

/// Raises the overflow, now that its turn has come.
#[inline]
pub fn raise(Pending(pending): Pending) {
    if let Some(site) = pending {
        overflow(site)
    }
}

/// Stands where the types rule out arriving.
#[cold]
#[inline(never)]
pub fn impossible() -> ! {
    unreachable!("a checked Eff program went wrong; this is a bug in eff-lang")
}

/// What the types of the program guarantee to be there.
#[inline]
pub fn present<T>(value: Option<T>) -> T {
    value.unwrap_or_else(|| impossible())
}
