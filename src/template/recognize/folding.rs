//! Hashes a key so that texts which differ only in letter case, surrounding space or Unicode normal form agree.
//!
//! A key's hash is the sum of its values' hashes. Here each text adds the hash of its folded form, and to the top bits
//! alone that of its exact spelling. A sum carries only upwards, so the low bits know nothing of the spelling. Where
//! those agree, the top bits differ by just the spellings that differ. So the whole sum also tells equal keys, and
//! one reading of a key serves both searches.

use smallvec::SmallVec;
use unicode_normalization::UnicodeNormalization;

use super::alias::Alias;
use super::alias::{CodeClasses, KeyHash, key_hash};
use crate::step::dataset::Id;
use crate::template::plan::RuleId;

pub const SPELLING_BITS: u32 = 40;
const FOLDED_BITS: u32 = KeyHash::BITS - SPELLING_BITS;

/// One value of a record's key.
#[derive(Clone, Copy)]
pub struct FoldedKey {
    /// Equal for keys that are equal, or nearly.
    pub hash: KeyHash,
    /// Among those, equal for keys that are equal.
    pub spelling: u64,
    pub codes: CodeClasses,
    /// The instance that holds the identifier.
    pub holder: Id,
}

impl FoldedKey {
    pub(super) fn new(key: RuleId, sum: KeyHash, codes: CodeClasses, holder: Id) -> Self {
        Self { hash: key_hash((key, sum << SPELLING_BITS)), spelling: (sum >> FOLDED_BITS) as u64, codes, holder }
    }

    pub fn alias(&self) -> Alias {
        Alias { hash: self.hash, codes: self.codes }
    }

    /// Equal for two pairs of keys that differ in the same two spellings, as of one owner, in whichever order.
    pub fn difference(&self, other: &Self) -> u64 {
        let less = |one: u64, other: u64| one.wrapping_sub(other) % (1 << SPELLING_BITS);
        less(self.spelling, other.spelling).min(less(other.spelling, self.spelling))
    }
}

pub fn text_hash(text: &str) -> KeyHash {
    let folded: SmallVec<[u8; 64]> = if text.is_ascii() {
        let mut bytes = SmallVec::from_slice(text.trim().as_bytes());
        bytes.make_ascii_lowercase();
        bytes
    } else {
        // By way of upper case, so that `ß` meets `SS`. A change of case can undo a normal form.
        let lower = text.nfkd().flat_map(char::to_uppercase).flat_map(char::to_lowercase);
        lower.nfkd().collect::<String>().trim().as_bytes().into()
    };
    key_hash(folded.as_slice()).wrapping_add(key_hash(text) << FOLDED_BITS)
}
