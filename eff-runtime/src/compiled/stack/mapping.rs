//! The memory of a stack segment on 64-bit Linux, and the only unsafe code in the runtime.
//!
//! `corosensei` has such a type, which other systems use. It needs the `libc` crate, and compiling
//! that for three functions is a tenth of the work in a first build of a crate that uses Eff.

use core::ffi::{c_int, c_void};
use core::ptr;
use std::io;

use corosensei::stack::valgrind::ValgrindStackRegistration;
use corosensei::stack::{MIN_STACK_SIZE, Stack, StackPointer};

// SAFETY: these are the POSIX signatures, with the `off_t` of 64-bit Linux. `std` links them.
unsafe extern "C" {
    fn mmap(
        at: *mut c_void,
        len: usize,
        prot: c_int,
        flags: c_int,
        fd: c_int,
        off: i64,
    ) -> *mut c_void;
    fn mprotect(at: *mut c_void, len: usize, prot: c_int) -> c_int;
    fn munmap(at: *mut c_void, len: usize) -> c_int;
}

// The kernel's numbers, which are the same on x86-64, AArch64 and RISC-V.
const PROT_NONE: c_int = 0;
const PROT_READ: c_int = 1;
const PROT_WRITE: c_int = 2;
const MAP_PRIVATE: c_int = 2;
const MAP_ANONYMOUS: c_int = 0x20;
const MAP_FAILED: usize = usize::MAX;

/// The largest size of page on those processors, and so a whole number of pages on each.
const PAGE: usize = 64 << 10;

/// Memory of its own: one [`PAGE`] that faults when it is touched, and above it the stack.
pub struct Mapping {
    start: *mut c_void,
    len: usize,
    _valgrind: ValgrindStackRegistration,
}

impl Mapping {
    /// Maps at least `size` bytes of stack. They take up no memory until they are used.
    pub fn new(size: usize) -> io::Result<Self> {
        let pages = size.max(MIN_STACK_SIZE).div_ceil(PAGE) + 1;
        let len = pages.checked_mul(PAGE).ok_or(io::ErrorKind::OutOfMemory)?;
        let (access, kind) = (PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS);
        // SAFETY: the kernel chooses the address, so no memory in use is replaced.
        let start = unsafe { mmap(ptr::null_mut(), len, access, kind, -1, 0) };
        if start.addr() == MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        let mapping =
            Self { start, len, _valgrind: ValgrindStackRegistration::new(start.cast(), len) };
        // SAFETY: the page is in the new mapping, to which nothing else points.
        match unsafe { mprotect(start, PAGE, PROT_NONE) } {
            0 => Ok(mapping),
            _ => Err(io::Error::last_os_error()),
        }
    }

    fn address(&self, offset: usize) -> StackPointer {
        StackPointer::new(self.start.addr() + offset).expect("the kernel maps nothing at zero")
    }
}

// SAFETY: `new` puts a guard page at the limit and at least `MIN_STACK_SIZE` bytes above it. Both
// ends are on page boundaries, and so aligned. The memory stays until the drop.
unsafe impl Stack for Mapping {
    fn base(&self) -> StackPointer {
        self.address(self.len)
    }

    fn limit(&self) -> StackPointer {
        self.address(0)
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: this is the whole of what `new` mapped. Code runs on it only while `corosensei`
        // owns or borrows `self`.
        unsafe { munmap(self.start, self.len) };
    }
}

#[cfg(test)]
mod tests {
    use std::string::String;

    use super::*;

    /// What the kernel says may be done at an address, such as `rw-p`.
    fn access(address: usize) -> String {
        let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
        let found = maps.lines().find_map(|line| {
            let (range, rest) = line.split_once(' ')?;
            let [start, end] = <[_; 2]>::from(range.split_once('-')?)
                .map(|digits| usize::from_str_radix(digits, 16).unwrap());
            (start..end).contains(&address).then(|| rest[..4].into())
        });
        found.expect("the address is mapped")
    }

    #[test]
    fn the_numbers_are_those_of_libc() {
        assert_eq!(
            [PROT_NONE, PROT_READ, PROT_WRITE],
            [libc::PROT_NONE, libc::PROT_READ, libc::PROT_WRITE]
        );
        assert_eq!([MAP_PRIVATE, MAP_ANONYMOUS], [libc::MAP_PRIVATE, libc::MAP_ANONYMOUS]);
        assert_eq!(MAP_FAILED, libc::MAP_FAILED.addr());
        assert_eq!(size_of::<i64>(), size_of::<libc::off_t>());
    }

    #[test]
    fn a_guard_lies_below_the_stack() {
        for size in [0, 1, PAGE, PAGE + 1, 8 << 20] {
            let mapping = Mapping::new(size).unwrap();
            let (limit, base) = (mapping.limit().get(), mapping.base().get());
            assert!(base - limit - PAGE >= size.max(MIN_STACK_SIZE));
            assert_eq!(base % corosensei::stack::STACK_ALIGNMENT, 0);
            let seen = [limit, limit + PAGE - 1, limit + PAGE, base - 1].map(access);
            assert_eq!(seen, ["---p", "---p", "rw-p", "rw-p"]);
        }
    }

    #[test]
    fn too_large_a_size_is_an_error() {
        for size in [1 << 62, usize::MAX - PAGE, usize::MAX] {
            let error = Mapping::new(size).err().map(|error| error.kind());
            assert_eq!(error, Some(io::ErrorKind::OutOfMemory));
        }
    }

    #[test]
    fn a_dropped_mapping_is_given_back() {
        let mapped = || std::fs::read_to_string("/proc/self/maps").unwrap().lines().count();
        let before = mapped();
        for _ in 0..1000 {
            Mapping::new(PAGE).unwrap();
        }
        // Each that stayed would be two lines. The other tests may add a few.
        assert!(mapped() < before + 500);
    }
}
