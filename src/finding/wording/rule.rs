//! Words a broken rule. What the rule's author has written is the same for every audience.

use super::audience::{Audience, Front};
use super::words::{Words, say};
use crate::finding::fact::{Addition, Breach, BrokenRule, RuleAdvice};
use crate::finding::with_article;

pub fn words(BrokenRule { name, record, breach, advice }: &BrokenRule, audience: Audience<'_>) -> Words {
    say(format!("{} (rule {name})", message(record, breach))).help(help(advice, audience))
}

fn message(record: &str, breach: &Breach) -> String {
    match breach {
        Breach::Own { message, names_record: true } => message.clone(),
        Breach::Own { message, names_record: false } => format!("{record}: {message}"),
        Breach::Value { subject, value, demand } => format!("{subject} of {record} is {value}, but must {demand}"),
        Breach::Unmet { condition } => format!("{record} does not meet the condition `{condition}`"),
        Breach::Absent { path } => {
            let (part, owner) = part_and_owner(record, path);
            format!("{owner} has no {part}")
        }
        Breach::Forbidden { path } => {
            let (part, owner) = part_and_owner(record, path);
            format!("{owner} must have no {part}, but has one")
        }
        Breach::Incomplete { path, called, is_wrong } => {
            let (part, owner) = part_and_owner(record, path);
            match called {
                Some(called) if *is_wrong => format!("the {part} of {owner} has a wrong {called}"),
                Some(called) => format!("the {part} of {owner} has no {called}"),
                None => format!("the {part} of {owner} is incomplete"),
            }
        }
        Breach::NearDuplicate { other } => {
            format!("{record} differs from {other} only in letter case, surrounding space or Unicode form")
        }
        Breach::Overlap { other, per } => {
            format!("{record} overlaps {other}, which has the same {}", per.join(" and "))
        }
    }
}

fn part_and_owner<'p>(record: &str, path: &'p [String]) -> (&'p str, String) {
    let (last, outer) = path.split_last().map_or(("value", &[][..]), |(last, outer)| (last, outer));
    (last, outer.iter().fold(record.to_owned(), |owner, called| format!("the {called} of {owner}")))
}

fn help(advice: &RuleAdvice, audience: Audience<'_>) -> String {
    let with_rule = |advice: &str, condition: &str| format!("{advice}; the rule is `{condition}`");
    match advice {
        RuleAdvice::Own(help) => help.clone(),
        RuleAdvice::Add { addition: Some(addition), condition, has_premise } if !audience.has_table() => {
            let advice = add(addition, audience.front);
            if *has_premise { with_rule(&advice, condition) } else { advice }
        }
        RuleAdvice::Add { condition, .. } => with_rule("add it", condition),
        RuleAdvice::Nearest { entry, own } => {
            let guess = format!("did you mean {}?", crate::base::visible::visible(entry));
            own.as_ref().map_or_else(|| guess.clone(), |own| format!("{guess} Otherwise: {own}"))
        }
        RuleAdvice::Remove { condition } => with_rule("remove it", condition),
        RuleAdvice::Correct { condition } => with_rule("correct it", condition),
        RuleAdvice::Review { readings } => format!("correct the record; here {}", readings.join(", ")),
        RuleAdvice::SpellAlike => {
            "if both are one, spell them alike; if not, give this one a plainly different identifier".to_owned()
        }
        RuleAdvice::Separate { per } => format!("correct a date or its time zone, or the {}", per.join(" and ")),
    }
}

fn add(addition: &Addition, front: Front) -> String {
    match addition {
        Addition::Completion { template } => front.choose(
            format!("complete it; `plcs explain {template}` shows what it needs"),
            format!("complete it, as the template {template} demands"),
        ),
        Addition::Call { template, arguments, item } => {
            let arguments: String = arguments.iter().map(|(name, value)| format!("{name}='{value}', ")).collect();
            format!("add a call /{template}({arguments}{item}='@…', …)/")
        }
        Addition::Instance { entity, class, owner, attribute } => {
            let class = class.as_ref().map(|class| format!(" of the class {class}")).unwrap_or_default();
            match attribute {
                Some(attribute) => format!("add {}{class}, with {owner} as its {attribute}", with_article(entity)),
                None => format!("add {}{class} inside {owner}", with_article(entity)),
            }
        }
    }
}
