//! Explains the codes that only a table can draw.

use super::text::Explanation;

pub const STRAY_ROW: Explanation = Explanation {
    title: "A record above the header",
    meaning: "A row above the header reads as a record of the table. This happens when a sheet is sorted together \
        with its header.",
    why: "Only the rows below the header are read, so this record would be neither checked nor delivered.",
    wrong: &[
        "A-17,Northfield Aero,SN-1042,Sortie,2024-03-04T09:30Z",
        "id,owner,product,method,start",
        "S-18,Northfield Aero,SN-1042,Sortie,2024-03-05T09:30Z",
    ],
    right: &[
        "id,owner,product,method,start",
        "A-17,Northfield Aero,SN-1042,Sortie,2024-03-04T09:30Z",
        "S-18,Northfield Aero,SN-1042,Sortie,2024-03-05T09:30Z",
    ],
};

pub const UNUSED_SECTION: Explanation = Explanation {
    title: "A section of plcs.toml that is not applied",
    meaning: "Two `[[table]]` sections find all their headers in one table. Only one of them holds, unless the other \
        has `also = true`.",
    why: "The records of the other section, such as the meter readings in a logbook, would not be delivered.",
    wrong: &[
        "[[table]]",
        "table = \"readings\"",
        "columns = { product = \"Tail\", value = \"Hobbs\", date = \"Date\" }",
    ],
    right: &[
        "[[table]]",
        "table = \"readings\"",
        "also = true",
        "columns = { product = \"Tail\", value = \"Hobbs\", date = \"Date\" }",
    ],
};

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
    meaning: "The cell does not say all that its column needs. A date with no time is taken as 00:00. An end with \
        no time is written as a day, or as 23:59 if the row has no other date. An identifier that looks like a date, \
        a placeholder such as NA, or a number such as 1.04E+11, is taken as it stands. In 09:30-11:00, the second \
        part is taken as an offset from UTC. It is reported once for each column and cause.",
    why: "The exchange file states the assumption as a fact, and the receiver cannot tell it from one.",
    wrong: &["id,owner,product,method,start", "S-17,Northfield Aero,1.04E+11,Sortie,2024-03-04T09:30Z"],
    right: &["id,owner,product,method,start", "S-17,Northfield Aero,104200517733,Sortie,2024-03-04T09:30Z"],
};
