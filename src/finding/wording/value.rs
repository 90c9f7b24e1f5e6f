//! Words the facts of values.

use super::Audience;
use super::words::{Words, say};
use crate::finding::fact::{DateRole, ValueFact};

pub fn words(fact: &ValueFact, audience: Audience<'_>) -> Words {
    match fact {
        ValueFact::ImpossibleDate { noun, written, range } => {
            say(format!("there is no such {noun} as {written}")).label(written).help(range)
        }
        ValueFact::ImpossibleDateOf { record, role, is_day, written, range } => {
            let event = match role {
                DateRole::Start => format!("{record} starts"),
                DateRole::End => format!("{record} ends"),
                DateRole::Parameter(called) => format!("the {called} of {record} is"),
                DateRole::Other => format!("{record} has a date"),
            };
            say(format!("{event} {} {written}, which does not exist", if *is_day { "on" } else { "at" })).help(range)
        }
        ValueFact::EndBeforeStart { record, start, end } => say(format!("{record} ends before it starts"))
            .label(format!("it ends {end}"))
            .note(format!("it starts {start}"))
            .help(match audience.cell() {
 Some(cell) if cell.shares_its_date => "if it ended on the next day, add overnight = true to the [[table]] section of plcs.toml; else correct a time".to_owned(),
 _ => format!("{end} is before {start}: correct a date, or its time zone"),
}),
        ValueFact::TotalOutOfLine { record, called, amount, time, is_lower } => {
            let how = if *is_lower { "lower than at an earlier date" } else { "higher than at a later date" };
            say(format!("the {called} of {record} is {amount}, which is {how}"))
                .label(time)
                .help("a running total does not fall: check both values, their dates and their units")
        }
    }
}
