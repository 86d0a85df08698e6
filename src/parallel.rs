//! Work on several threads whose results must be taken in order.

use rayon::prelude::*;

/// So many results are in memory together, and as many again while those are taken.
const WAVE: usize = 8;

/// Gives `take` the result of `work` for each of `items`, in order, until it fails. Meanwhile the
/// other threads go on with the next items.
pub fn in_order<I: Sync, R: Send, E: Send>(
    items: &[I],
    work: impl Fn(&I) -> R + Sync,
    mut take: impl FnMut(R) -> Result<(), E> + Send,
) -> Result<(), E> {
    let mut ready = Vec::new();
    for wave in items.chunks(WAVE) {
        let (taken, next) = rayon::join(
            || ready.drain(..).try_for_each(&mut take),
            || wave.par_iter().with_max_len(1).map(&work).collect(),
        );
        taken?;
        ready = next;
    }
    ready.into_iter().try_for_each(take)
}
