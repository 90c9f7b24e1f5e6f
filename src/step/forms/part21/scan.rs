//! Looks at eight bytes of text at a time. A test sets the top bit of each byte that it finds, and may set it in later
//! bytes too, so only the lowest such bit is relied on.

const ONES: u64 = u64::MAX / 255;
const TOP_BITS: u64 = ONES * 0x80;

#[inline(always)]
fn equal_to(byte: u8, word: u64) -> u64 {
    (word ^ (ONES * u64::from(byte))).wrapping_sub(ONES)
}

/// The length of the run of bytes before the first that `finds` finds, or that is not ASCII.
#[inline(always)]
fn length_before(bytes: &[u8], finds: impl Fn(u64) -> u64) -> usize {
    let first_in = |word: u64| ((word | finds(word)) & TOP_BITS).trailing_zeros() as usize / 8;
    let (words, tail) = bytes.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        let first = first_in(u64::from_le_bytes(*word));
        if first < 8 {
            return index * 8 + first;
        }
    }
    words.len() * 8 + tail.iter().take_while(|byte| first_in(u64::from(**byte)) > 0).count()
}

/// The length of the run of bytes that stand for themselves in a string: printable ASCII, but for `'` and `\`.
#[inline(always)]
pub fn plain_length(bytes: &[u8]) -> usize {
    length_before(bytes, |word| word.wrapping_sub(ONES * 0x20) | equal_to(b'\'', word) | equal_to(b'\\', word))
}

/// The length of the run of ASCII before a `(`.
#[inline(always)]
pub fn name_length(bytes: &[u8]) -> usize {
    length_before(bytes, |word| equal_to(b'(', word))
}

/// The value and the number of the digits at the start, up to eight of them. It finds none in fewer than eight bytes.
#[inline(always)]
pub fn number(bytes: &[u8]) -> (u32, usize) {
    let Some(word) = bytes.first_chunk() else { return (0, 0) };
    let digits = u64::from_le_bytes(*word) ^ (ONES * u64::from(b'0'));
    let count = ((digits | digits.wrapping_add(ONES * (0x80 - 10))) & TOP_BITS).trailing_zeros() / 8;
    // Behind leading zeros, neighbours are joined into pairs, fours and the whole.
    let padded = digits.wrapping_shl(64 - 8 * count);
    let pairs = padded.wrapping_mul(10 << 8 | 1) >> 8 & 0x00ff_00ff_00ff_00ff;
    let fours = pairs.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_ffff_0000_ffff;
    let value = (fours.wrapping_mul(10_000 << 32 | 1) >> 32) as u32;
    (if count == 0 { 0 } else { value }, count as usize)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn bytes() -> impl Strategy<Value = Vec<u8>> {
        let byte = prop_oneof![12 => b'0'..=b'9', 1 => prop::sample::select(&b"/:'\\( \x1f\x7f"[..]), 1 => any::<u8>()];
        prop::collection::vec(byte, 0..30)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..ProptestConfig::with_cases(4000) })]

        #[test]
        fn eight_at_a_time_is_as_one_at_a_time(bytes in bytes()) {
            let run = |test: fn(u8) -> bool| bytes.iter().take_while(|byte| test(**byte)).count();
            prop_assert_eq!(plain_length(&bytes), run(|byte| (0x20..0x80).contains(&byte) && !b"'\\".contains(&byte)));
            prop_assert_eq!(name_length(&bytes), run(|byte| byte.is_ascii() && byte != b'('));
            let count = if bytes.len() < 8 { 0 } else { run(|byte| byte.is_ascii_digit()).min(8) };
            let value = bytes[..count].iter().fold(0, |value, digit| value * 10 + u32::from(digit - b'0'));
            prop_assert_eq!(number(&bytes), (value, count));
        }
    }
}
