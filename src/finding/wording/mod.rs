//! Puts each [fact](super::fact) into words for an [`Audience`]. There is one file here for each file of facts.

mod audience;
mod call;
mod class;
mod delivery;
mod record;
mod rule;
mod table;
mod value;
mod words;

pub use audience::{AllowedClasses, Audience, Cell, Front, Medium};
pub use table::no_table_help;

use super::Finding;
use super::fact::Fact;

impl Finding {
    /// Replaces the finding's fact with words. A label, a help or a note that the check has given stays as it is.
    pub fn word(&mut self, audience: Audience<'_>) {
        if let Some(column) = audience.cell().and_then(|cell| cell.given_to_all_rows) {
            self.label = Some(format!("plcs.toml gives this {column} to every row"));
        }
        let Some(fact) = self.fact.take() else { return };
        let words = match &*fact {
            Fact::Record(fact) => record::words(fact, audience),
            Fact::Call(fact) => call::words(fact, audience),
            Fact::Rule(fact) => rule::words(fact, audience),
            Fact::Class(fact) => class::words(fact, audience),
            Fact::Value(fact) => value::words(fact, audience),
            Fact::Delivery(fact) => delivery::words(fact),
            Fact::Counterpart(fact) => words::say(fact.to_string()),
            Fact::Table(fact) => table::words(fact, audience.front),
        };
        self.message = words.message;
        self.label = self.label.take().or(words.label);
        self.help = self.help.take().or(words.help);
        if let Some(related) = self.related.iter_mut().find(|related| related.message.is_empty()) {
            related.message = words.note.unwrap_or_else(|| "see also this cell".to_owned());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::text::Span;
    use crate::finding::fact::{ClassFact, ClassHint, TableFact};

    #[test]
    fn only_the_command_line_is_told_of_options_and_commands() {
        let name = || "x".to_owned();
        let facts: [Fact; 4] = [
            TableFact::NoTimeZone { called: name() }.into(),
            TableFact::MixedDateOrders { order: "day-first", other: "month-first" }.into(),
            ClassFact::UnknownLibrary { urn: name(), meant: None, dependent: None }.into(),
            ClassFact::UnknownClass {
                library: name(),
                name: name(),
                hint: ClassHint::Nothing,
                setting: None,
                dependent: None,
            }
            .into(),
        ];
        for fact in facts {
            let names_option = |front: Front| {
                let mut finding = Finding::of(fact.clone(), Span::default());
                finding.word(front.reading(Medium::Table(None)));
                let help = finding.help.unwrap();
                help.contains("--") || help.contains("`plcs")
            };
            assert!(names_option(Front::CommandLine) && !names_option(Front::Page), "{fact:?}");
        }
    }
}
