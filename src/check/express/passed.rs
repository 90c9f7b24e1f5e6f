//! Remembers short runs of simple values that have passed their rules. A fleet's data holds a million dates and times,
//! and only a few thousand different ones.

use crate::step::dataset::Value;

const SLOT_BITS: u32 = 10;

/// Some values, exactly, and a number for what they were checked as.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Signature {
    packed: u128,
    checked_as: u32,
}

impl Signature {
    /// Nothing if the values are too long, or one is neither simple nor unset.
    #[inline(always)]
    pub fn of<'a>(checked_as: u32, values: impl IntoIterator<Item = Value<'a>>) -> Option<Self> {
        // The leading one keeps a signature apart from an empty slot, and from a longer one.
        let (mut packed, mut room) = (1u128, size_of::<u128>() - 1);
        for value in values {
            if let Some(integer) = value.small_integer() {
                const HEADER: u128 = 0xf0;
                room = room.checked_sub(size_of_val(&integer) + 1)?;
                packed = (packed << 8 | HEADER) << u32::BITS | u128::from(integer);
                continue;
            }
            let (sort, text) = match value.scalar() {
                Some(scalar) => (scalar as u8 + 1, value.scalar_text()?),
                None if value.is_unset() => (0, ""),
                None => return None,
            };
            room = room.checked_sub(text.len() + 1)?;
            let header = sort << 4 | text.len() as u8;
            packed = text.bytes().fold(packed << 8 | u128::from(header), |all, byte| all << 8 | u128::from(byte));
        }
        Some(Self { packed, checked_as })
    }

    #[inline]
    fn slot(self) -> usize {
        const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
        let folded =
            self.packed as u64 ^ ((self.packed >> 64) as u64 ^ u64::from(self.checked_as)).wrapping_mul(SPREAD);
        (folded.wrapping_mul(SPREAD) >> (u64::BITS - SLOT_BITS)) as usize
    }
}

/// A later signature takes the slot of an earlier one.
#[derive(Default)]
pub struct Passed(Vec<Signature>);

impl Passed {
    #[inline]
    pub fn contains(&self, signature: Signature) -> bool {
        self.0.get(signature.slot()) == Some(&signature)
    }

    pub fn insert(&mut self, signature: Signature) {
        self.0.resize(1 << SLOT_BITS, Signature::default());
        self.0[signature.slot()] = signature;
    }
}
