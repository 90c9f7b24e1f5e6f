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

pub const CORRECTED: Explanation = Explanation {
    title: "A record that corrects or withdraws an accepted one",
    meaning: "A file of `--previous` holds a record with the same key and a lower revision. The new record replaces it \
        in every sum, rule and export.",
    why: "Figures that the receiver has already used may change. `--deny delivery/corrected` makes a gate stop at \
        each correction.",
    wrong: &["february.csv  SORTIE-17, ended 11:00", "march.csv     SORTIE-17, ended 14:30, revision 2"],
    right: &["february.csv  SORTIE-17, ended 14:30", "march.csv     SORTIE-18"],
};

pub const OUTSIDE_PERIOD: Explanation = Explanation {
    title: "A record of a day outside the reporting period",
    meaning: "The day of the record's start, or else of its end or its date, is not in `--period`. A record whose key \
        was accepted before is exempt, so that it can be corrected later.",
    why: "A mistyped month or year puts the hours into a period that has been closed, or has not begun.",
    wrong: &["--period 2024-04   SORTIE-17, started 2024-05-02"],
    right: &["--period 2024-04   SORTIE-17, started 2024-04-02"],
};
