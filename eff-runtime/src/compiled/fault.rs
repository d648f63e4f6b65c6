//! The ways in which an accepted program can panic.

/// `FILE:LINE:COLUMN` in the user's program. The second reference makes it one word.
pub type Site = &'static &'static str;

#[cold]
#[inline(never)]
pub fn panic(message: &str, site: Site) -> ! {
    panic!("{message} at {site}")
}

#[cold]
#[inline(never)]
pub fn overflow(site: Site) -> ! {
    panic("integer overflow", site)
}

/// The earlier overflow if there is one, or else this one if it happened.
#[inline]
pub fn first(earlier: Option<Site>, overflows: bool, site: Site) -> Option<Site> {
    if overflows {
        core::hint::cold_path();
        return earlier.or(Some(site));
    }
    earlier
}

/// Raises an overflow that was computed ahead of its turn, now that its turn has come.
#[inline]
pub fn raise(pending: Option<Site>) {
    if let Some(site) = pending {
        overflow(site)
    }
}

/// Stands where the type and effect checks rule out arriving.
#[cold]
#[inline(never)]
pub fn impossible() -> ! {
    unreachable!("a checked Eff program went wrong; this is a bug in eff-lang")
}
