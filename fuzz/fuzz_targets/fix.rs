//! `plcs fix` on any form. A second run must change nothing, unless the first has said that it did not finish.

#![no_main]

use plcs_validator::Applicability;
use plcs_validator::fuzz::fix;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| plcs_fuzz::run(|checker| {
    let boldest = if bytes.len().is_multiple_of(4) { Applicability::Safe } else { Applicability::Unsafe };
    let Ok(Some((once, is_unfinished))) = fix(checker, bytes, boldest) else { return };
    let twice = fix(checker, &once, boldest).expect("what was repaired can be read");
    // Repairs that undo each other would never finish, so the result of those must at least be another.
    assert!(twice.is_none_or(|(twice, _)| is_unfinished && twice != once), "a second run changes the file again");
}));
