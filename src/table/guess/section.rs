//! Writes a guess as a section of `plcs.toml`, with a comment on each thing that a person must decide.

use super::Guess;
use crate::base::paths;
use crate::base::visible::visible;
use crate::finding::all_of;
use crate::source::Source;

const MOST_HEADERS_SHOWN: usize = 30;
const COMMENT_WIDTH: usize = 110;

fn string(text: &str) -> String {
    format!("\"{}\"", visible(text).replace('\\', "\\\\").replace('"', "\\\""))
}

fn list<T: AsRef<str>>(texts: &[T]) -> String {
    format!("[{}]", texts.iter().map(|text| string(text.as_ref())).collect::<Vec<_>>().join(", "))
}

fn inline_table(entries: impl Iterator<Item = (String, String)>) -> String {
    format!("{{ {} }}", entries.map(|(key, value)| format!("{key} = {value}")).collect::<Vec<_>>().join(", "))
}

fn comment(text: &str) -> String {
    textwrap::fill(text, textwrap::Options::new(COMMENT_WIDTH).initial_indent("# ").subsequent_indent("# "))
}

impl Guess {
    pub fn section(&self, source: &Source) -> String {
        let name = source.names().last().map(|name| paths::file_name(name.as_ref()).into_owned()).unwrap_or_default();
        // A file's name is matched as a pattern of `.gitignore`.
        let escaped: String =
            name.chars().flat_map(|it| "[]*?!#".contains(it).then_some('\\').into_iter().chain([it])).collect();
        let mut lines = vec!["[[table]]".to_owned()];
        lines.push(format!("files = {}", string(if name.starts_with('<') { "*" } else { &escaped })));
        lines.extend(self.sheet.iter().map(|sheet| format!("sheet = {}", string(sheet))));
        lines.push(format!("table = {}", string(&self.table)));
        if self.has_header_row {
            let shown: Vec<String> = self.headers.iter().take(MOST_HEADERS_SHOWN).map(|it| string(it)).collect();
            lines.push(comment(&format!("Your headers: {}", shown.join(", "))));
        } else {
            lines.push(comment("The file has no header row, so its columns are named here."));
            lines.push(format!("header = {}", list(&self.headers)));
        }
        let cells = |(column, headers): &(String, Vec<String>)| {
            (column.clone(), if let [only] = &headers[..] { string(only) } else { list(headers) })
        };
        let texts =
            |entries: &[(String, String)]| inline_table(entries.iter().map(|(key, text)| (key.clone(), string(text))));
        lines.extend(
            (!self.columns.is_empty()).then(|| format!("columns = {}", inline_table(self.columns.iter().map(cells)))),
        );
        if !self.build.is_empty() {
            lines.push(comment("The log has no identifiers, so they are made from its cells. {n} counts equal rows."));
            lines.push(format!("build = {}", texts(&self.build)));
        }
        let open = self.open.iter().map(|name| (name.clone(), "…".to_owned()));
        let values: Vec<(String, String)> = open.chain(self.values.iter().cloned()).collect();
        if self.open.is_empty() {
            lines.extend((!values.is_empty()).then(|| format!("values = {}", texts(&values))));
        } else {
            let names = all_of(&self.open);
            lines.push(comment(&format!(
                "Not guessed: the {names}. Replace each … with what holds for all rows, and remove the #. Or name a header under columns."
            )));
            lines.push(format!("# values = {}", texts(&values)));
        }
        lines.extend(self.further_keys());
        lines.join("\n") + "\n"
    }

    fn further_keys(&self) -> Vec<String> {
        let mut lines = Vec::new();
        lines.extend((!self.missing.is_empty()).then(|| format!("missing = {}", list(&self.missing))));
        lines.extend(self.until.iter().map(|text| format!("until = {}", string(text))));
        if self.overnight {
            lines.extend([
                comment("Some rows end earlier in the day than they start, and are taken to pass midnight."),
                "overnight = true".to_owned(),
            ]);
        }
        if self.is_in_minutes {
            lines.extend([comment("The durations look too long for hours."), "duration-unit = \"minutes\"".to_owned()]);
        }
        if !self.gaps.is_empty() {
            let gaps =
                self.gaps.iter().map(|(header, rows)| format!("{} is empty in {rows} of the rows", string(header)));
            lines.push(comment(&format!(
                "{}. If those rows are no records, remove the # to leave them out.",
                all_of(gaps)
            )));
            lines.push(format!("# skip = {}", inline_table(self.gaps.iter().map(|(it, _)| (string(it), list(&[""]))))));
        }
        if self.has_unsettled_dates {
            lines.extend([
                comment("No date shows whether the day or the month comes first."),
                "# dates = \"day-first\"".to_owned(),
            ]);
        }
        lines.extend([comment("Not guessed: the time zone of the times."), "# zone = \"Europe/London\"".to_owned()]);
        lines
    }
}
