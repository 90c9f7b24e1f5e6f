//! Writes a long list, whose items are worded on all threads. Only a few thousand are in memory at a time.

use std::io::{self, Write};

use rayon::prelude::*;

const TASK_ITEMS: usize = 256;
const BATCH_ITEMS: usize = 32 * TASK_ITEMS;

/// The texts come in the order of the items.
pub fn write_each<T: Send + Sync>(
    mut items: impl Iterator<Item = T>,
    out: &mut dyn Write,
    word: impl Fn(&T, &mut Vec<u8>) -> io::Result<()> + Sync,
) -> io::Result<()> {
    // One batch is worded while the one before it is written, and then the two change places.
    let (mut worded, mut next): (Vec<Vec<u8>>, Vec<Vec<u8>>) = Default::default();
    let mut take = || items.by_ref().take(BATCH_ITEMS).collect::<Vec<T>>();
    let mut batch = take();
    loop {
        next.resize_with(batch.len().div_ceil(TASK_ITEMS), Vec::new);
        let word_task = |(items, text): (&[T], &mut Vec<u8>)| {
            text.clear();
            items.iter().try_for_each(|item| word(item, text))
        };
        let mut outcome = Ok(());
        let following = rayon::in_place_scope(|scope| {
            scope.spawn(|_| outcome = batch.par_chunks(TASK_ITEMS).zip(&mut next).try_for_each(word_task));
            worded.iter().try_for_each(|text| out.write_all(text)).map(|()| take())
        })?;
        if outcome.is_err() || batch.is_empty() {
            return outcome;
        }
        (worded, next, batch) = (next, worded, following);
    }
}
