//! Spreads numbered tasks over threads whose stacks suit deep recursion.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::thread;

use crate::limits::{BORROWED_STACK, OWN_STACK};

/// Room for the frames between two checks of the stack.
const STACK_MARGIN: usize = 4 << 20;

/// `requested`, or one for each core when that is zero.
pub(crate) fn thread_count(requested: usize) -> usize {
    // Asking reads several files on Linux, which takes longer than reading a small model.
    static CORES: LazyLock<usize> =
        LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
    match requested {
        0 => *CORES,
        _ => requested,
    }
}

/// Runs `work` once on each of up to `threads` new threads, telling it how much stack it
/// may use. Where no thread can be had, it runs once on this one.
pub(crate) fn on_threads<T: Send>(threads: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    thread::scope(|scope| {
        let spawn = |_| {
            let builder = thread::Builder::new().stack_size(OWN_STACK + STACK_MARGIN);
            builder.spawn_scoped(scope, || work(OWN_STACK)).ok()
        };
        let workers: Vec<_> = (0..threads).map_while(spawn).collect();
        if workers.is_empty() {
            return vec![work(BORROWED_STACK)];
        }
        let join = |worker: thread::ScopedJoinHandle<T>| {
            worker
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        workers.into_iter().map(join).collect()
    })
}

/// Hands out the items of an iterator to whichever thread asks next.
pub(crate) struct Queue<I>(Mutex<I>);

impl<I: Iterator> Queue<I> {
    pub fn new(items: I) -> Self {
        Self(Mutex::new(items))
    }

    pub fn next(&self) -> Option<I::Item> {
        lock(&self.0).next()
    }
}

/// Calls `work` on every item, in no particular order.
pub(crate) fn for_each<I>(threads: usize, items: I, work: impl Fn(I::Item) + Sync)
where
    I: ExactSizeIterator + Send,
{
    let threads = threads.min(items.len());
    if threads <= 1 {
        return items.for_each(work);
    }
    let queue = Queue::new(items);
    on_threads(threads, |_| {
        std::iter::from_fn(|| queue.next()).for_each(&work)
    });
}

/// Runs `produce` on the numbers below `count` on several threads, and `consume` on the results
/// in order, until it breaks. No thread waits for its turn: it leaves its result for whichever
/// finds that to be the next.
pub(crate) fn in_order<T: Send>(
    threads: usize,
    count: usize,
    produce: impl Fn(usize) -> T + Sync,
    consume: impl FnMut(T) -> ControlFlow<()> + Send,
) {
    let (next, ready, consumer) = (
        AtomicUsize::new(0),
        Mutex::new(BTreeMap::new()),
        Mutex::new((0, consume)),
    );
    let consume_ready = || {
        let Ok(mut consumer) = consumer.try_lock() else {
            return;
        };
        let (turn, consume) = &mut *consumer;
        let take = |turn| lock(&ready).remove(&turn);
        while let Some(result) = take(*turn) {
            *turn += 1;
            if consume(result).is_break() {
                *turn = count;
                next.fetch_max(count, Ordering::Relaxed);
            }
        }
    };
    let work = |_| {
        let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for number in numbers.take_while(|&number| number < count) {
            let result = produce(number);
            lock(&ready).insert(number, result);
            consume_ready();
        }
    };
    if threads.min(count) > 1 {
        on_threads(threads.min(count), work);
    } else {
        work(0);
    }
    consume_ready();
}

/// A panic elsewhere is passed on when its thread is joined, so poison needs no second report.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
