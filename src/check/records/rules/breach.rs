//! Says how a rule is broken: by the rule's own message, or else by the part of its condition that is false.

use super::evaluate::{as_entry, class_of, compute};
use crate::base::text::Span;
use crate::finding::fact::{Addition, Breach, BrokenRule, RuleAdvice};
use crate::finding::{Finding, one_of, quoted, with_article};
use crate::rdl::{ClassId, STD};
use crate::template::definition::rule::{self as written, Arithmetic, Comparison};
use crate::template::definition::{Model, Parameter, Type, UNITS};
use crate::template::naming::{RecordName, called};
use crate::template::plan::Plan;
use crate::template::plan::rules::{
    AssignedPart, Condition, Datum, MessagePiece, Reduction, Rule, RuleSet, Step, Term,
};
use crate::template::recognize::MatchContext;
use crate::template::values::{Incomplete, Value};

/// One rule, with the values that it has read from one record.
pub struct Breaches<'w> {
    pub context: &'w MatchContext<'w>,
    pub rules: &'w RuleSet,
    pub rule: &'w Rule,
    pub written: &'w written::Rule,
    /// By variable.
    pub values: &'w [&'w Value],
    pub record: &'w RecordName,
}

impl Breaches<'_> {
    /// The rule's own message and help take the place of `breach` and `advice`.
    pub fn finding(&self, span: Span, breach: impl FnOnce() -> Breach, advice: impl FnOnce() -> RuleAdvice) -> Finding {
        self.finding_with(span, breach, self.written.help.clone().map_or_else(advice, RuleAdvice::Own))
    }

    /// The finding on the part of a condition that is false. The nearest entry of a register comes before any help.
    pub fn finding_on(&self, span: Span, culprit: &Condition) -> Finding {
        match self.nearest_entry(culprit) {
            Some(entry) => {
                let advice = RuleAdvice::Nearest { entry, own: self.written.help.clone() };
                self.finding_with(span, || self.breach(culprit), advice)
            }
            None => self.finding(span, || self.breach(culprit), || self.advice(culprit)),
        }
    }

    fn nearest_entry(&self, culprit: &Condition) -> Option<String> {
        let Condition::InRegister(term, column) = culprit else { return None };
        let value = compute(term, self.values);
        let members = if let Datum::AnyOf(members) = &value { &members[..] } else { std::slice::from_ref(&value) };
        members.iter().find_map(|member| column.nearest(&as_entry(self.context, member)?)).map(str::to_owned)
    }

    fn finding_with(&self, span: Span, breach: impl FnOnce() -> Breach, advice: RuleAdvice) -> Finding {
        let name = &self.written.name.text;
        let fact = BrokenRule {
            name: name.clone(),
            record: self.record.label.clone(),
            breach: self.rule.message.as_deref().map_or_else(breach, |pieces| self.own_message(pieces)),
            advice,
        };
        Finding::of(fact, span).severity(self.written.severity).rule(name)
    }

    fn own_message(&self, pieces: &[MessagePiece]) -> Breach {
        let piece = |piece: &MessagePiece| match piece {
            MessagePiece::Text(text) => text.clone(),
            MessagePiece::Record => self.record.label.clone(),
            MessagePiece::Value(term) => self.shown(&compute(term, self.values)),
        };
        let message: String = pieces.iter().map(piece).collect();
        let names_record = pieces.iter().any(|piece| matches!(piece, MessagePiece::Record));
        Breach::Own { message, names_record }
    }

    pub fn breach(&self, culprit: &Condition) -> Breach {
        let (test, is_negated) = if let Condition::Not(inner) = culprit { (&**inner, true) } else { (culprit, false) };
        let (term, demand) = match test {
            Condition::Has(variable) => return self.presence(*variable),
            Condition::Compare(comparison, left @ Term::Constant(..), right) => {
                (right, self.relation(comparison.mirrored(), left))
            }
            Condition::Compare(comparison, left, right) => (left, self.relation(*comparison, right)),
            Condition::In(term, choices) => (term, format!("be {}", one_of(choices.iter().map(|it| self.object(it))))),
            Condition::InRegister(term, column) => {
                (term, format!("be in the register {}, under {}", column.register, column.name))
            }
            Condition::Matches(term, _, pattern) => (term, format!("match {pattern}")),
            Condition::Within(term, classes) => {
                (term, format!("be {}, or a subclass", classes.describe(self.context.templates.rdl)))
            }
            Condition::Is(term, entities) => {
                let names = entities.iter().map(|entity| self.context.templates.schema.entity_name(*entity));
                (term, format!("be {}", with_article(&one_of(names))))
            }
            Condition::Not(_) | Condition::And(..) | Condition::Or(..) => {
                return Breach::Unmet { condition: self.written.text.clone() };
            }
        };
        let value = self.shown(&compute(term, self.values));
        let demand = match (is_negated, demand.strip_prefix("not ")) {
            (true, Some(plain)) => plain.to_owned(),
            (true, None) => format!("not {demand}"),
            (false, _) => demand,
        };
        Breach::Value { subject: self.subject(term), value, demand }
    }

    fn presence(&self, variable: usize) -> Breach {
        let path = self.rule.variables[variable].called.clone();
        match self.values[variable] {
            Value { datum: Datum::Presence(true), .. } => Breach::Forbidden { path },
            Value { incomplete: Some(Incomplete { parameter, is_wrong, .. }), .. } => {
                let lacking = self
                    .part(variable)
                    .zip(*parameter)
                    .map(|((_, plan), parameter)| called(plan, self.context.templates.definition(plan), parameter));
                Breach::Incomplete { path, called: lacking.map(str::to_owned), is_wrong: *is_wrong }
            }
            _ => Breach::Absent { path },
        }
    }

    /// The part that a variable ends in.
    fn part(&self, variable: usize) -> Option<(&AssignedPart, &Plan)> {
        let Step::Part(index) = self.rule.variables[variable].steps.last()? else { return None };
        let part = &self.rules.parts[*index];
        Some((part, self.context.templates.plan(part.template).ok()?))
    }

    /// `the release date of the directive of the directed activity`.
    fn subject(&self, term: &Term) -> String {
        match term {
            Term::Variable(variable) => {
                let variable = &self.rule.variables[*variable];
                let names: Vec<&str> = variable.called.iter().rev().map(String::as_str).collect();
                match variable.reduction {
                    Some(Reduction::Count) => format!("the {} count", names.join(" of the ")),
                    _ => format!("the {}", names.join(" of the ")),
                }
            }
            Term::Arithmetic(Arithmetic::Subtract, operands, _)
                if let [to @ Term::Variable(_), from @ Term::Variable(_)] = &**operands
                    && matches!(compute(to, self.values), Datum::Date(_)) =>
            {
                format!("the time from {} to {}", self.subject(from), self.subject(to))
            }
            Term::Arithmetic(.., text) | Term::Constant(_, text) => format!("`{text}`"),
        }
    }

    /// The other side of a comparison.
    fn object(&self, term: &Term) -> String {
        match term {
            Term::Constant(_, text) => text.clone(),
            _ => format!("{} ({})", self.subject(term), self.shown(&compute(term, self.values))),
        }
    }

    fn relation(&self, comparison: Comparison, other: &Term) -> String {
        let is_date = matches!(compute(other, self.values), Datum::Date(_));
        let relation = match (comparison, is_date) {
            (Comparison::Equal, _) => "be",
            (Comparison::NotEqual, _) => "not be",
            (Comparison::Less, false) => "be less than",
            (Comparison::Less, true) => "be before",
            (Comparison::AtMost, false) => "be at most",
            (Comparison::AtMost, true) => "not be after",
            (Comparison::Greater, false) => "be more than",
            (Comparison::Greater, true) => "be after",
            (Comparison::AtLeast, false) => "be at least",
            (Comparison::AtLeast, true) => "not be before",
        };
        format!("{relation} {}", self.object(other))
    }

    pub fn advice(&self, culprit: &Condition) -> RuleAdvice {
        let condition = self.written.text.clone();
        match culprit {
            Condition::Has(variable) => RuleAdvice::Add {
                addition: self.addition(*variable),
                condition,
                has_premise: self.rule.premise.is_some(),
            },
            Condition::Not(inner) if matches!(**inner, Condition::Has(_)) => RuleAdvice::Remove { condition },
            Condition::Or(..) | Condition::Not(_) => {
                let mut variables = Vec::new();
                culprit.variables(&mut variables);
                let readings: Vec<String> = variables.into_iter().map(|variable| self.reading(variable)).collect();
                RuleAdvice::Review { readings }
            }
            _ => RuleAdvice::Correct { condition },
        }
    }

    fn reading(&self, variable: usize) -> String {
        let text = &self.rule.variables[variable].text;
        match &self.values[variable].datum {
            Datum::Presence(true) => format!("it has {text}"),
            Datum::Presence(false) => format!("it has no {text}"),
            other => format!("{text} is {}", self.shown(other)),
        }
    }

    /// How to add the part that is missing, or to complete it.
    fn addition(&self, variable: usize) -> Option<Addition> {
        let templates = self.context.templates;
        let ((part, plan), value) = (self.part(variable)?, self.values[variable]);
        let definition = templates.definition(plan);
        let template = definition.name.text.clone();
        if value.incomplete.is_some() {
            return Some(Addition::Completion { template });
        }
        let class = part.class.as_ref().and_then(|(parameter, classes)| Some((*parameter, classes.classes().next()?)));
        let Some(owner) = self.context.dataset.name(value.place.holder) else {
            let class = class.map(|(parameter, class)| self.class_arguments(&definition.parameters[parameter], class));
            let (arguments, item) = (class.unwrap_or_default(), definition.parameters[part.item].name.text.clone());
            return (definition.model == Model::Ap239).then_some(Addition::Call { template, arguments, item });
        };
        let attribute = || templates.schema.attribute_name(part.item_field.attr).to_owned();
        Some(Addition::Instance {
            entity: plan.root().entity_name.clone(),
            class: class.map(|(_, class)| templates.rdl.name(class).to_owned()),
            owner,
            attribute: (definition.model == Model::Ap239).then(attribute),
        })
    }

    /// Returns the argument that names a class, and the argument for its library unless that is the default.
    fn class_arguments(&self, parameter: &Parameter, class: ClassId) -> Vec<(String, String)> {
        let rdl = self.context.templates.rdl;
        let urn = rdl.urn(rdl.home(class));
        let mut arguments = vec![(parameter.name.text.clone(), rdl.name(class).to_owned())];
        if let Type::Class(Some(library)) = &parameter.kind
            && urn != STD
        {
            arguments.push((library.text.clone(), urn.to_owned()));
        }
        arguments
    }

    pub fn shown(&self, datum: &Datum) -> String {
        match datum {
            Datum::Unknown => "unknown".to_owned(),
            Datum::Text(text) => quoted(text),
            Datum::Number(number) if number.abs() >= 1e16 => format!("{number:e}"),
            Datum::Number(number) => number.to_string(),
            Datum::Date(date) => date.to_string(),
            Datum::Duration(elapsed) => duration(elapsed.written),
            Datum::Class(_) => match class_of(self.context, datum) {
                Some(class) => class.code.map_or_else(|| class.name.to_owned(), quoted),
                None => "unknown".to_owned(),
            },
            Datum::Instance(instance) => self.context.dataset.describe(*instance),
            Datum::Presence(is_there) => is_there.to_string(),
            Datum::AnyOf(members) => {
                let mut shown: Vec<String> = members.iter().take(4).map(|member| self.shown(member)).collect();
                shown.sort();
                shown.join(" and ")
            }
        }
    }
}

/// `13 hours 30 minutes`.
fn duration(milliseconds: i64) -> String {
    let mut left = milliseconds.unsigned_abs();
    let mut parts = Vec::new();
    for (unit, length) in UNITS {
        let count = left / length.unsigned_abs();
        left %= length.unsigned_abs();
        parts.extend(
            (count > 0).then(|| format!("{count} {}", if count == 1 { unit.trim_end_matches('s') } else { unit })),
        );
    }
    if parts.is_empty() {
        return format!("{} seconds", milliseconds as f64 / 1000.0);
    }
    format!("{}{}", if milliseconds < 0 { "minus " } else { "" }, parts.join(" "))
}
