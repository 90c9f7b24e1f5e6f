//! Explains the codes that only a table can draw.

use super::text::Explanation;

pub const UNUSED_COLUMN: Explanation = Explanation {
    title: "A column that nothing reads",
    meaning: "The column's header is none of its table's, so its cells are not checked, and are not in the exchange \
        file.",
    why: "If the header is a slip, the receiver never gets what the column holds. A `[[table]]` section of \
        `plcs.toml` maps headers of your own, and the other columns of that file then draw no warning.",
    wrong: &["id,owner,product,method,start,remarks", "S-17,Northfield Aero,SN-1042,Sortie,2024-03-04T09:30Z,Calm"],
    right: &["id,owner,product,method,start,description", "S-17,Northfield Aero,SN-1042,Sortie,2024-03-04T09:30Z,Calm"],
};

pub const ASSUMED: Explanation = Explanation {
    title: "A cell whose meaning had to be assumed",
    meaning: "The cell does not say all that its column needs. A date with no time is taken as 00:00, or for an end \
        as 23:59. An identifier that a spreadsheet has turned into a date, or into a number such as 1.04E+11, is taken \
        as it stands. It is reported once for each column and cause.",
    why: "The exchange file states the assumption as a fact, and the receiver cannot tell it from one.",
    wrong: &["id,owner,product,method,start", "S-17,Northfield Aero,1.04E+11,Sortie,2024-03-04T09:30Z"],
    right: &["id,owner,product,method,start", "S-17,Northfield Aero,104200517733,Sortie,2024-03-04T09:30Z"],
};
