//! Explains the codes that hold a delivery against those before it.

use super::text::Explanation;

pub const REPEATED: Explanation = Explanation {
    title: "A record that was delivered before",
    meaning: "A file of `--previous` already holds this record, with the same values. It may have gained parts since, \
        such as its end.",
    why: "A receiver that adds deliveries up will count the sortie, or the job, twice.",
    wrong: &["february.stp  product usage 'SORTIE-17'", "march.stp     product usage 'SORTIE-17', 'SORTIE-18'"],
    right: &["february.stp  product usage 'SORTIE-17'", "march.stp     product usage 'SORTIE-18'"],
};

pub const CHANGED: Explanation = Explanation {
    title: "A record that differs from the accepted one",
    meaning: "A file of `--previous` holds a record with the same key, and a value that it had there is now another, \
        or is gone.",
    why: "Either an identifier is used for a second event, or history has been rewritten. The receiver must decide \
        which record holds.",
    wrong: &["february.stp  product usage 'SORTIE-17' of SN-1042", "march.stp     product usage 'SORTIE-17' of SN-7"],
    right: &["february.stp  product usage 'SORTIE-17' of SN-1042", "march.stp     product usage 'SORTIE-18' of SN-7"],
};
