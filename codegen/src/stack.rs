//! Room for the passes that recurse over a schema's expressions.

use std::{panic, thread};

/// Only reserved: the system commits a page when it is first touched.
const STACK_BYTES: usize = 256 << 20;

/// Runs `work` on a thread with a large stack, so that the nesting a schema may have does not
/// depend on the caller's thread or on the build profile.
///
/// # Panics
///
/// If `work` panics, or the system cannot start a thread.
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    thread::scope(|scope| {
        thread::Builder::new()
            .name("expressc".to_owned())
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, work)
            .expect("the system should be able to start the compiler's thread")
            .join()
            .unwrap_or_else(|payload| panic::resume_unwind(payload))
    })
}

#[cfg(test)]
mod tests {
    use std::hint::black_box;

    use super::*;

    fn descend(levels: usize) -> usize {
        let frame = black_box([1u8; 1024]);
        match levels {
            0 => 0,
            _ => descend(levels - 1) + usize::from(black_box(&frame)[0]),
        }
    }

    #[test]
    fn recursion_goes_deeper_than_a_default_stack_allows() {
        assert_eq!(with_large_stack(|| descend(20_000)), 20_000);
    }

    #[test]
    #[should_panic(expected = "from inside")]
    fn a_panic_reaches_the_caller() {
        with_large_stack(|| panic!("from inside"));
    }
}
