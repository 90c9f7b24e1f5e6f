//! The entity names that a run has met, exactly as they were written, so that a later one need not be read again.

use foldhash::{HashMap, HashMapExt};

use super::scan;
use crate::step::dataset::{KindId, Kinds};

const LONGEST: usize = 128;
const GUESS_BITS: u32 = 7;

/// Each name is kept with the `(` that ends it.
pub struct Entities<'t> {
    all: HashMap<&'t [u8], KindId>,
    /// By its first eight bytes, the name that was met last.
    guesses: [Option<(&'t [u8], KindId)>; 1 << GUESS_BITS],
}

impl<'t> Entities<'t> {
    pub fn new() -> Self {
        Self { all: HashMap::with_capacity(Kinds::USUAL), guesses: [None; _] }
    }

    pub fn remember(&mut self, written: &'t [u8], kind: KindId) {
        self.all.insert(written, kind);
    }

    /// The name that the text starts with, and its kind.
    #[inline(always)]
    pub fn find(&mut self, text: &[u8]) -> Option<(&'t [u8], KindId)> {
        const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
        let slot = u64::from_le_bytes(*text.first_chunk()?).wrapping_mul(SPREAD) >> (u64::BITS - GUESS_BITS);
        let guess = &mut self.guesses[slot as usize];
        if !guess.is_some_and(|(written, _)| text.starts_with(written)) {
            let length = scan::name_length(&text[..text.len().min(LONGEST)]);
            let (written, kind) = self.all.get_key_value(text.get(..=length)?)?;
            *guess = Some((written, *kind));
        }
        *guess
    }
}
