//! Words the facts of records.

use super::audience::{Audience, Cell};
use super::words::{Words, say};
use crate::finding::fact::{Absence, BadValue, Lack, NearMiss, RecordFact};
use crate::finding::{one_of, quoted, with_article};

const KEEP_ONE: &str = "keep the right one, and remove the other";

pub fn words(fact: &RecordFact, audience: Audience<'_>) -> Words {
    if let Some(words) = audience.cell().and_then(|cell| on_cell(fact, cell)) {
        return words;
    }
    match fact {
        RecordFact::NoValue { record, called, absence, literal } => {
            let help = match literal {
                Some(literal) => format!("replace {literal} with the {called}"),
                None => format!("write the {called} there"),
            };
            say(format!("{record} has no {called}")).note(absent(absence)).help(help)
        }
        RecordFact::NoPart { record, called, holder, entity, classes, lack } => {
            no_part(record, called, holder, entity, classes.as_deref(), lack)
        }
        RecordFact::NoClassName { record, part, classes } => {
            let part = part.as_ref().map(|part| format!(" for its {part}")).unwrap_or_default();
            let choice = classes.as_ref().map(|classes| format!(": {classes}, or a subclass")).unwrap_or_default();
            say(format!("{record} has no class{part}"))
                .note("this names no class")
                .help(format!("write the name of a class there{choice}"))
        }
        RecordFact::NoStartOrEnd { record } => {
            say(format!("{record} has neither a start nor an end")).help("give it at least one of the two times")
        }
        RecordFact::NoZone { record } => say(format!("a time of {record} has no zone, and is taken as UTC"))
            .help("end it with Z for UTC, or with its offset, as in +01:00"),
        RecordFact::NoLink { record, from, to, attribute } => say(format!("{record} lacks a link from {from} to {to}"))
            .help(format!("give {from} {to} as its {attribute}")),
        RecordFact::InvalidValue { record, called, fault } => {
            let (value, help) = bad_value(fault);
            say(format!("the {called} of {record} is {value}")).help(help)
        }
        RecordFact::SeveralParts { record, called } => say(format!("{record} has more than one {called}"))
            .note(format!("the first {called}"))
            .help("keep one, and remove the other"),
        RecordFact::TwoValues { record, called, first, later } => {
            say(format!("{record} has two {called}s that differ: {first} and {later}"))
                .note(format!("the first {called}"))
                .help(KEEP_ONE)
        }
        RecordFact::TwoDates { record, called, first, later } => say(format!("{record} has two {called}s that differ"))
            .label(later)
            .note(format!("the first {called}: {first}"))
            .help(KEEP_ONE),
        RecordFact::TwoClasses { record, called, first, later } => {
            say(format!("{record} has both {first} and {later} as its {called}"))
                .note(format!("the first {called}"))
                .help("keep the right class, and remove the other")
        }
        RecordFact::DuplicateKey { key, called, later } => {
            let help = match audience.cell() {
                Some(cell) => format!("give this row its own {}, or remove it if it was entered twice", cell.called),
                None => format!("give this record its own {called}, or remove it if it was sent twice"),
            };
            say(format!("two records have {key}")).label(format!("again: {later}")).help(help)
        }
        RecordFact::Redundant { record, first } => {
            let words = say(format!("{record} is written more than once"));
            if audience.has_table() {
                return words.help("the exchange file will hold it twice; leave it out of one of the files");
            }
            let first = first.as_deref().unwrap_or("the first");
            words.note("the first instance").help(format!("refer to {first} instead, and remove this one"))
        }
        RecordFact::NearMiss { record, reason } => near_miss(record, reason),
        RecordFact::PartInOtherRole { record, called, entity } => {
            say(format!("{record} has no {called}, so one in another role is taken for that"))
                .note("this has a class, which gives it another role")
                .help(format!("the {called} is given by {} with no class", with_article(entity)))
        }
        RecordFact::SchemaConflict { record, called, written, allowed } => {
            let (written, allowed) = (one_of(written.iter().map(|entity| with_article(entity))), with_article(allowed));
            say(format!("{record} has {written} as its {called}, as its template says and the schema forbids")).help(
                format!(
                    "refer to {allowed} instead, which suits both: a receiver that checks the schema may refuse this"
                ),
            )
        }
        RecordFact::Discouraged { record, entity, help } => {
            say(format!("{record} is given {}, which its template advises against", with_article(entity))).help(help)
        }
        RecordFact::RuleNotApplied { rule, written_on, template, kind } => {
            let help = match kind {
                Some(kind) => format!("write the rule under `tighten {kind}`, where it holds in every form"),
                None => format!("write the rule again under `tighten {template}`"),
            };
            say(format!("the rule {rule} has not seen this file's records: it is written on {written_on}, and they are of {template}")).help(help)
        }
        RecordFact::NoInstances | RecordFact::NoBusinessRecord if audience.has_table() => {
            say("there is no row under the header").help("add a row for each record")
        }
        RecordFact::NoInstances => {
            say("the data set is empty").help("check what the export selected, and export it again")
        }
        RecordFact::NoBusinessRecord => say("the data set has no business record").help(audience.front.choose(
            "check what the export selected; `plcs explain` lists the templates of business records",
            "check what the export selected",
        )),
    }
}

/// Words the facts that would otherwise speak of instances. Returns nothing for a fact that suits a table as it is.
fn on_cell(fact: &RecordFact, cell: &Cell<'_>) -> Option<Words> {
    Some(match fact {
        RecordFact::NoValue { called, absence: Absence::Unset { .. }, .. } | RecordFact::NoPart { called, .. } => {
            cell.lacks(called)
        }
        RecordFact::NoValue { called, absence, .. } => cell.lacks(called).note(absent(absence)),
        RecordFact::NoClassName { .. } => cell.lacks("class").note("this names no class"),
        RecordFact::NoLink { .. } | RecordFact::InvalidValue { fault: BadValue::NoNumber { .. }, .. } => {
            cell.faulty(fact.code())
        }
        RecordFact::NearMiss {
            record,
            reason: NearMiss::UnclassifiedPart { marker, .. } | NearMiss::NoMarker { marker, .. },
        } => say(format!(
            "what looks like {record} is not checked as one, since nothing of it is classified as {marker}"
        ))
        .help(format!("{}give it the class {marker}", NearMiss::CONDITION)),
        _ => return None,
    })
}

fn absent(absence: &Absence) -> String {
    match absence {
        Absence::Unknown(text) => format!("{} says that it is unknown", quoted(text)),
        Absence::Blank(text) => format!("{} gives no value", quoted(text)),
        Absence::Unset { attribute } => format!("{attribute} is not set"),
    }
}

fn no_part(record: &str, called: &str, holder: &str, entity: &str, classes: Option<&str>, lack: &Lack) -> Words {
    let plain = say(format!("{record} has no {called}")).note(format!("this has no {entity}"));
    let entity = with_article(entity);
    let classes_between =
        |before: &str, after: &str| classes.map(|it| format!("{before}{it}{after}")).unwrap_or_default();
    match lack {
        Lack::CodeSystem { code, instance } => {
            say(format!("the code {} of {record} does not say which code system it is from", quoted(code)))
                .note("this has no class")
                .help(format!(
                    "classify {instance} with its code system{}",
                    classes_between(", which must be ", " or a subclass")
                ))
        }
        Lack::ClassOfRecord { attribute } => {
            let classes = classes.unwrap_or("anything");
            Words { message: format!("{record} is not classified as {classes}"), ..plain }
                .help(format!("add {entity} of the class {classes}, with {holder} as its {attribute}"))
        }
        Lack::ClassOfPart { part, shared_entity } => {
            let shared = shared_entity.as_ref().map(|entity| format!("the {entity} of ")).unwrap_or_default();
            say(format!("{record} has no class for {shared}its {part}"))
                .note("this has no class")
                .help(format!("classify {holder}{}", classes_between(" as ", "")))
        }
        Lack::Referrer { attribute } => plain
            .help(format!("add {entity} with {holder} as its {attribute}{}", classes_between(", classified as ", ""))),
        Lack::Target { attribute, found, is_excluded } => {
            let words = plain.help(format!("give {holder} {entity} as its {attribute}"));
            match found.as_deref().map(with_article) {
                Some(found) if *is_excluded => {
                    words.note(format!("this is {found}, which will not do as the {called}"))
                }
                Some(found) => words.note(format!("this is {found}")),
                None => words,
            }
        }
    }
}

/// Returns what the value is, and the help.
fn bad_value(fault: &BadValue) -> (String, String) {
    match fault {
        BadValue::NoNumber { found, due } => {
            (with_article(found), format!("write a number as {}(300.)", due.to_ascii_uppercase()))
        }
        BadValue::NoChoice { written, choices } => (quoted(written), format!("write {}", one_of(choices))),
        BadValue::TimeForm { written, proper, has_zone } => {
            let help = match proper {
                Some(proper) if *has_zone => format!("write it in UTC, in whole seconds: {proper}"),
                Some(proper) => format!("it has no time zone; if it is in UTC, write {proper}"),
                None => "write the day and the time in UTC, as in 2024-02-12T09:30:00Z".to_owned(),
            };
            (format!("{}, which is not of the form YYYY-MM-DDThh:mm:ssZ", quoted(written)), help)
        }
    }
}

fn near_miss(record: &str, reason: &NearMiss) -> Words {
    let since = |reason: String, repair: String| {
        say(format!("what looks like {record} is not checked as one, since {reason}"))
            .help(format!("{}{repair}", NearMiss::CONDITION))
    };
    match reason {
        NearMiss::UnclassifiedPart { holder, has_other_class, marker } => {
            let lack = if *has_other_class { "has no class that describes it" } else { "has no class" };
            since(format!("{holder} {lack}"), format!("classify {holder} as {marker}")).note(format!("this {lack}"))
        }
        NearMiss::NoMarker { marker, evidence } => {
            since(format!("nothing of it is classified as {marker}"), format!("give it the class {marker}"))
                .note(format!("it has a part of the class {evidence}"))
        }
        NearMiss::Supertype { entity, due, keyword } => since(
            format!("it is {}, and not {}", with_article(entity), with_article(due)),
            format!("write it as {}", with_article(keyword)),
        ),
    }
}
