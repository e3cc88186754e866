//! Asks for huge pages under large buffers. Taking them 4 kB at a time costs about as much
//! as parsing what goes into them.

/// A hint about the whole of a vector's allocation, which changes nothing that Rust can see.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub(crate) fn prefer_huge<T>(buffer: &mut Vec<T>) {
    const HUGE: usize = 2 << 20;
    let (start, bytes) = (
        buffer.as_mut_ptr().cast::<u8>(),
        buffer.capacity() * size_of::<T>(),
    );
    let skipped = start.addr().next_multiple_of(HUGE) - start.addr();
    if bytes >= 4 * HUGE {
        // SAFETY: the range lies within the vector's allocation, and MADV_HUGEPAGE neither
        // reads nor changes its contents. A kernel without huge pages answers with an error.
        unsafe {
            libc::madvise(
                start.wrapping_add(skipped).cast(),
                (bytes - skipped) / HUGE * HUGE,
                libc::MADV_HUGEPAGE,
            )
        };
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn prefer_huge<T>(_: &mut Vec<T>) {}

/// Room for about this many more elements. It is only address space until it is written to.
pub(crate) fn reserve<T>(buffer: &mut Vec<T>, additional: usize) {
    if buffer.try_reserve_exact(additional).is_ok() {
        prefer_huge(buffer);
    }
}
