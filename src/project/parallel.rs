//! Work spread over rayon's threads, with results in order.

use rayon::prelude::*;

/// For this few items, starting threads costs more than it saves.
const SERIAL_ITEMS: usize = 2;

pub(super) fn map<I: Sync, T: Send>(items: &[I], work: impl Fn(&I) -> T + Sync + Send) -> Vec<T> {
    if items.len() <= SERIAL_ITEMS || rayon::current_num_threads() == 1 {
        items.iter().map(work).collect()
    } else {
        // Short runs, because one shader can cost a thousand times another.
        items.par_iter().with_max_len(4).map(work).collect()
    }
}
