//! A large file has all the threads to itself. Small ones share them, a file to each.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use crate::parallel::in_order;

const MOST_SMALL_BYTES: u64 = 1 << 20;
/// A batch's models are all in memory until it is reported.
const MOST_BATCH_BYTES: u64 = 8 << 20;
const MOST_FILES: usize = 64;

/// `None` for a pipe, too.
fn size_if_small(path: &Path) -> Option<u64> {
    let metadata = path.metadata().ok().filter(|_| path != Path::new("-"))?;
    Some(metadata.len()).filter(|&size| metadata.is_file() && size <= MOST_SMALL_BYTES)
}

/// The files in order, as runs of small ones and single others.
pub(super) fn of(mut files: &[PathBuf]) -> impl Iterator<Item = &[PathBuf]> {
    std::iter::from_fn(move || {
        let mut bytes = 0;
        let sizes = files
            .iter()
            .take(MOST_FILES)
            .map_while(|path| size_if_small(path));
        let small = sizes.take_while(|size| {
            bytes += size;
            bytes <= MOST_BATCH_BYTES
        });
        let count = small.count().max(1);
        files.split_off(..count)
    })
}

/// The results in the order of the files. `work` is told how many threads it may use.
pub(super) fn map<'p, T: Send>(
    batch: &'p [PathBuf],
    threads: usize,
    work: impl Fn(&'p Path, usize) -> T + Sync,
) -> Vec<T> {
    let (share, mut results) = (threads.div_ceil(batch.len()), Vec::new());
    let work = |number: usize| work(&batch[number], share);
    in_order(threads, batch.len(), work, |result| {
        results.push(result);
        ControlFlow::Continue(())
    });
    results
}
