//! Guesses the encoding of bytes that are not UTF-8.
//!
//! A detector that sees only a few accents often takes them for another alphabet. So its guess is followed only where
//! the text does not read well as Windows-1252, or where the guess rests on several letters.

use std::collections::BTreeSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};

/// So much of the text around its foreign bytes is looked at.
const SAMPLE_BYTES: usize = 1 << 20;
/// A guess that reads this many different letters otherwise than Windows-1252 does is no accident.
const TELLING_LETTERS: usize = 3;
/// These stand next to the words of a Western text.
const PUNCTUATION: &str = "\u{a0}\u{ad}‘’“”„«»–—…•·´°ºª€§©®™±×½¼";
/// Windows-1252 has these, but they are far more often the letters of another encoding.
const RARE: &str = "ðþýÐÞÝƒˆ˜‰†‡‹›‚¤¦¨¬¯¸";

/// The text and its encoding, unless that is best taken for Windows-1252. `western` is the text when it is read so.
pub fn other_encoding(bytes: &[u8], western: &str) -> Option<(String, &'static Encoding)> {
    if is_mostly_utf8(bytes) {
        return None;
    }
    let sample = sample(bytes);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    // The sample may end within a character, so the detector is not told that it is the end.
    detector.feed(&sample, false);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let text = guess.decode_without_bom_handling(bytes).0;
    if guess == WINDOWS_1252 || text == western {
        return None;
    }
    let sample_as = |encoding: &'static Encoding| encoding.decode_without_bom_handling(&sample).0;
    let (as_western, as_guessed) = (sample_as(WINDOWS_1252), sample_as(guess));
    let differing: BTreeSet<_> = as_western.chars().zip(as_guessed.chars()).filter(|(a, b)| a != b).collect();
    let is_latin = guess.is_single_byte() && differing.iter().all(|(_, letter)| *letter < '\u{370}');
    let is_between_words = |it: char| it.is_ascii() && !it.is_ascii_alphabetic() || PUNCTUATION.contains(it);
    let is_followed =
        is_latin && differing.len() >= TELLING_LETTERS || as_western.split(is_between_words).any(looks_garbled);
    is_followed.then(|| (text.into_owned(), guess))
}

/// A file in UTF-8 that another tool has added to is in no one encoding.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|byte| !byte.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    valid > 2 * invalid || valid >= invalid && bytes.utf8_chunks().all(|chunk| has_only_latin(chunk.valid()))
}

fn has_only_latin(text: &str) -> bool {
    text.chars().all(|it| it <= 'ÿ' || PUNCTUATION.contains(it))
}

/// The cells and lines that are not ASCII. No encoding has these separators as a part of another character.
fn sample(bytes: &[u8]) -> Vec<u8> {
    let pieces = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r' | b',' | b';' | b'\t'));
    pieces.filter(|piece| !piece.is_ascii()).flatten().copied().take(SAMPLE_BYTES).collect()
}

/// Whether a word is unlike those of Western languages, which have an accent here and there among plain letters.
fn looks_garbled(word: &str) -> bool {
    let letters: Vec<char> = word.chars().collect();
    let are_accents = |run: &[char]| !run.iter().any(char::is_ascii);
    letters.iter().any(|it| it.is_control() || RARE.contains(*it))
        || letters.len() > 3 && letters.iter().any(|it| !it.is_alphabetic())
        || letters.len() > 1 && are_accents(&letters)
        || letters.windows(2).any(|pair| are_accents(pair) && pair.first() != pair.last())
}
