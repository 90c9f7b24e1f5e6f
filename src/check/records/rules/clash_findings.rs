//! Describes the two sides of a broken rule over several records. Neither needs the other's file.

use rayon::prelude::*;

use super::breach::Breaches;
use super::judge::{Case, Judge};
use super::sample::{Clash, Period, Spelling};
use super::violation::cause;
use crate::base::text::Span;
use crate::base::threads::with_tools;
use crate::check::records::record_finding::RecordFinding;
use crate::finding::fact::{Breach, Clashing, Counterpart, RuleAdvice};
use crate::finding::{Finding, quoted};
use crate::template::definition::Type;
use crate::template::naming::RecordName;
use crate::template::plan::rules::Demand;
use crate::template::recognize::{Match, MatchContext, Matcher, Mode};
use crate::template::values::Place;

/// Returns a finding for each clash within one data set.
pub fn findings<'a>(context: &'a MatchContext<'a>, clashes: &[(Clash, Clash)]) -> Vec<RecordFinding> {
    let finding = |(matcher, judge): &mut (Matcher<'a>, Judge<'a>), (subject, other): &(Clash, Clash)| {
        let matched = other.matched(context, matcher)?;
        let ((span, note), label) = (other.note(matched)?, RecordName::of(matched).label);
        let found = subject.finding(subject.matched(context, matcher)?, judge, &label)?;
        Some(RecordFinding { finding: found.finding.related(span, note.to_string()), ..found })
    };
    let tools = || (Matcher::new(context, Mode::Thorough), Judge::new(context));
    clashes.par_iter().filter_map(with_tools(tools, finding)).collect()
}

/// A method that takes a match needs the match of this side's own record.
impl Clash {
    pub fn matched<'m, 'a>(&self, context: &'a MatchContext<'a>, matcher: &'m mut Matcher<'a>) -> Option<Match<'m>> {
        matcher.follow(context.templates.plan(self.subject().template).ok()?, self.subject().root)
    }

    /// What is said at the record that another is held against.
    pub fn note(&self, matched: Match<'_>) -> Option<(Span, Counterpart)> {
        let (place, value) = self.value(matched)?;
        Some((place.span(matched.context.dataset), Counterpart::Clash { record: RecordName::of(matched).label, value }))
    }

    /// The finding, without the other side, which `other` names.
    pub fn finding(&self, matched: Match<'_>, judge: &mut Judge<'_>, other: &str) -> Option<RecordFinding> {
        let rules = matched.context.templates.rules(matched.plan).ok()?;
        let rule = rules.rules.get(self.subject().rule as usize)?;
        let (place, value) = self.value(matched)?;
        judge.with_breaches(Case { matched, rules, name: &|| RecordName::of(matched) }, rule, |breaches| {
            let name = &breaches.written.name.text;
            let finding = self.breach(breaches, place.span(matched.context.dataset), other);
            let finding = breaches.record.claim(finding.label(format!("it {value}")).on(place.holder), name);
            RecordFinding::new(matched, cause(self.subject().root, name), finding)
        })
    }

    fn breach(&self, breaches: &Breaches<'_>, span: Span, other: &str) -> Finding {
        let other = other.to_owned();
        let Demand::NoOverlap { per, .. } = &breaches.rule.demand else {
            return breaches.finding(span, || Breach::NearDuplicate { other }, || RuleAdvice::SpellAlike);
        };
        let per = per.iter().filter_map(|variable| breaches.rule.variables[*variable].called.last());
        let per: Vec<String> = per.cloned().collect();
        breaches.finding(
            span,
            || Breach::Overlap { other, per: per.clone() },
            || RuleAdvice::Separate { per: per.clone() },
        )
    }

    /// Where the value is that clashes, and what it is.
    fn value(&self, matched: Match<'_>) -> Option<(Place, Clashing)> {
        match self {
            Self::Period(Period { place, start, end, .. }) => {
                Some((*place, Clashing::Period { start: start.to_string(), end: end.map(|end| end.to_string()) }))
            }
            Self::Spelling(spelling) => key_of(spelling, matched),
        }
    }
}

fn key_of(spelling: &Spelling, matched: Match<'_>) -> Option<(Place, Clashing)> {
    let key = matched.plan.keys.get(usize::from(spelling.key))?;
    let identifier = *key.parameters.first()?;
    let holder = matched.all().find(|it| it.instance() == spelling.value.holder && it.own(identifier).is_some());
    let read = holder.and_then(|it| it.node().pattern.reads.iter().find(|read| read.parameter == identifier));
    let texts = key.parameters.iter().filter(|id| matches!(matched.definition().parameters[**id].kind, Type::Text));
    let text_of =
        |id: &_| holder.and_then(|it| it.find(*id)).or_else(|| matched.root().find(*id))?.1.text().map(spelt_out);
    let texts: Vec<String> = texts.filter_map(text_of).collect();
    let place = Place { holder: spelling.value.holder, attr: read.map(|read| read.attr) };
    Some((place, Clashing::Key(texts)))
}

/// Two normal forms of one text look alike, so a combining mark is shown by its number.
fn spelt_out(text: &str) -> String {
    let shown = |letter: char| match unicode_normalization::char::is_combining_mark(letter) {
        true => format!("<U+{:04X}>", u32::from(letter)),
        false => letter.to_string(),
    };
    quoted(&text.chars().map(shown).collect::<String>())
}
