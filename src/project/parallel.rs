//! Work spread over threads, with results in order.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::limits::STACK_BYTES;

/// For this few items, starting threads costs more than it saves.
const SERIAL_ITEMS: usize = 2;

/// Zero leaves it to rayon.
static THREADS: AtomicUsize = AtomicUsize::new(0);

/// Not rayon's global pool, whose stacks are so small that each conversion would map its own.
/// `None` where the system refuses the threads.
static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    let threads = THREADS.load(Ordering::Relaxed);
    ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES + (8 << 20)).build().ok()
});

/// Sets how many threads this process converts projects on, unless they have started already.
/// The default is `RAYON_NUM_THREADS`, or one for each core.
pub fn set_threads(count: usize) {
    THREADS.store(count, Ordering::Relaxed);
}

pub(super) fn map<I: Sync, T: Send>(items: &[I], work: impl Fn(&I) -> T + Sync + Send) -> Vec<T> {
    match (items.len() > SERIAL_ITEMS).then(|| POOL.as_ref()).flatten() {
        // Short runs, because one shader can cost a thousand times another.
        Some(pool) => pool.install(|| items.par_iter().with_max_len(4).map(work).collect()),
        None => items.iter().map(work).collect(),
    }
}
