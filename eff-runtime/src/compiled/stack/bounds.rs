//! Where the system says that a stack is.

use core::ops::Range;

/// The stack that the thread started on, which lasts as long as it does.
#[cfg(any(target_os = "linux", target_os = "android"))]
pub fn of_thread() -> Option<Range<usize>> {
    let mut attributes = core::mem::MaybeUninit::uninit();
    let (attributes, mut bottom, mut size) = (attributes.as_mut_ptr(), core::ptr::null_mut(), 0);
    // SAFETY: the thread is running, and the attributes are read and destroyed only if the first call
    // has initialised them. Each pointer is to a local variable of the right type.
    let status = unsafe {
        if libc::pthread_getattr_np(libc::pthread_self(), attributes) != 0 {
            return None;
        }
        let status = libc::pthread_attr_getstack(attributes, &raw mut bottom, &raw mut size);
        libc::pthread_attr_destroy(attributes);
        status
    };
    (status == 0).then(|| bottom.addr()..bottom.addr() + size)
}

#[cfg(target_vendor = "apple")]
pub fn of_thread() -> Option<Range<usize>> {
    // SAFETY: both calls need only a thread that is running.
    let (top, size) = unsafe {
        let thread = libc::pthread_self();
        (libc::pthread_get_stackaddr_np(thread).addr(), libc::pthread_get_stacksize_np(thread))
    };
    Some(top.checked_sub(size)?..top)
}

#[cfg(not(any(target_os = "linux", target_os = "android", target_vendor = "apple")))]
pub fn of_thread() -> Option<Range<usize>> {
    None
}

/// The stack that the thread is on now, which may be a fiber's or a coroutine's.
#[cfg(windows)]
pub fn of_running_stack() -> Option<Range<usize>> {
    use windows_sys::Win32::System::Threading::GetCurrentThreadStackLimits;

    let (mut bottom, mut top) = (0, 0);
    // SAFETY: it only writes the two variables.
    unsafe { GetCurrentThreadStackLimits(&raw mut bottom, &raw mut top) };
    Some(bottom..top)
}

#[cfg(not(windows))]
pub fn of_running_stack() -> Option<Range<usize>> {
    None
}
