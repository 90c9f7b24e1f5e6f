//! Explains the codes that concern reading the text.

use super::text::Explanation;

pub const INVALID_SYNTAX: Explanation = Explanation {
    title: "The text cannot be read",
    meaning: "The text breaks the grammar of its form: a missing `;`, a string that is not closed, a file that is \
        cut short. Reading resumes at the next record.",
    why: "The receiver's reader will stop here or lose the record, and the record itself is not checked \
        further.",
    wrong: &["#1=ORGANIZATION('K1','Pilot's office');"],
    right: &["#1=ORGANIZATION('K1','Pilot''s office');"],
};

pub const DUPLICATE_ID: Explanation = Explanation {
    title: "One name for two records",
    meaning: "An instance name, a `uid` or a call's label is used twice. The first use stands.",
    why: "A reference to the name could mean either record, and readers differ in which they keep.",
    wrong: &["#1=ORGANIZATION('K1','Depot');", "#1=ORGANIZATION('K2','Yard');"],
    right: &["#1=ORGANIZATION('K1','Depot');", "#2=ORGANIZATION('K2','Yard');"],
};

pub const NONCONFORMING: Explanation = Explanation {
    title: "A form that the standard forbids",
    meaning: "The meaning is plain, and is checked as such, but the standard does not allow this way of writing \
        it. Each cause is reported once in a file.",
    why: "The receiver's reader may be stricter, and refuse the whole file.",
    wrong: &["#1=organization('K1','Depot');"],
    right: &["#1=ORGANIZATION('K1','Depot');"],
};
