//! Explains the rules of packs, of profiles and of schemas.

use std::io::{self, Write};

use anstyle::Style;

use super::template::prose;
use crate::base::visible::visible;
use crate::finding::{Code, Severity};
use crate::report::format::Terminal;
use crate::step::schema::{Schemas, on_one_line};
use crate::template::definition::{Catalog, Profile};

/// One rule as it is written in one place, with the templates that have it.
pub struct Written<'a> {
    name: &'a str,
    severity: Severity,
    about: Option<&'a str>,
    help: Option<&'a str>,
    text: &'a str,
    profile: Option<Profile>,
    origin: &'a str,
    /// A query has none.
    templates: Vec<&'a str>,
}

/// The catalog in force, and one for each profile that is off.
pub struct Catalogs<'a> {
    in_force: &'a Catalog,
    off: Vec<Catalog>,
}

impl<'a> Catalogs<'a> {
    pub fn new(in_force: &'a Catalog) -> Self {
        let is_off = |profile: &Profile| in_force.added_files().all(|(path, _)| path != profile.path);
        let off = Profile::all().filter(is_off).filter_map(|profile| Catalog::load(&[profile], Vec::new()).ok());
        Self { in_force, off: off.collect() }
    }

    /// In the order of their files.
    pub fn rules(&self) -> Vec<Written<'_>> {
        let mut all: Vec<Written<'_>> = Vec::new();
        for catalog in [self.in_force].into_iter().chain(&self.off) {
            let mut rules: Vec<_> = catalog.rules().collect();
            rules.sort_by_key(|(_, rule)| (rule.name.file, rule.name.span));
            for same in rules.chunk_by(|(_, a), (_, b)| (a.name.file, a.name.span) == (b.name.file, b.name.span)) {
                let templates = same.iter().map(|(definition, _)| definition.name.text.as_str()).collect();
                all.extend(same.first().map(|(_, rule)| Written {
                    name: &rule.name.text,
                    severity: rule.severity,
                    about: rule.about.as_deref(),
                    help: rule.help.as_deref(),
                    text: &rule.text,
                    profile: Profile::all().find(|profile| profile.path == catalog.origin(&rule.name)),
                    origin: catalog.origin(&rule.name),
                    templates,
                }));
            }
            for query in &catalog.queries {
                if all.iter().all(|it| it.name != query.name || !it.templates.is_empty()) {
                    all.push(Written {
                        name: &query.name,
                        severity: query.severity,
                        about: query.about.as_deref(),
                        help: query.help.as_deref(),
                        text: query.statement(),
                        profile: query.profile,
                        origin: query.profile.map_or(&query.path, |profile| profile.path),
                        templates: Vec::new(),
                    });
                }
            }
        }
        all
    }
}

impl Written<'_> {
    pub fn name(&self) -> &str {
        self.name
    }

    pub fn profile(&self) -> Option<Profile> {
        self.profile
    }

    fn source(&self) -> String {
        self.profile().map_or_else(|| visible(self.origin).into_owned(), |it| format!("--profile {}", it.name()))
    }
}

/// All of one name.
pub fn write(rules: &[Written<'_>], terminal: Terminal, out: &mut dyn Write) -> io::Result<()> {
    let bold = terminal.style(Style::new().bold());
    for (index, same_file) in rules.chunk_by(|a, b| a.origin == b.origin).enumerate() {
        let Some(first) = same_file.first() else { continue };
        let (gap, code) = (if index == 0 { "" } else { "\n" }, Code::PackConstraint);
        writeln!(out, "{gap}{bold}{code}:{}{bold:#} ({}; {})", first.name(), first.severity, first.source())?;
        if let Some(about) = same_file.iter().find_map(|it| it.about) {
            writeln!(out, "{}", prose(about, "  ", terminal))?;
        }
        for Written { text, templates, .. } in same_file {
            if templates.is_empty() {
                writeln!(out, "\n{bold}Query{bold:#}")?;
                text.lines().try_for_each(|line| writeln!(out, "  {}", visible(&line.replace('\t', "  "))))?;
                continue;
            }
            let heading = prose(&format!("For {}", templates.join(", ")), "", terminal);
            writeln!(out, "\n{bold}{heading}{bold:#}\n{}", prose(text, "  ", terminal))?;
        }
        if let Some(help) = same_file.iter().find_map(|it| it.help) {
            writeln!(out, "\n{bold}Help{bold:#}\n{}", prose(help, "  ", terminal))?;
        }
    }
    Ok(())
}

/// Each name once, under the pack or the profile that has it.
pub fn write_list(rules: &[Written<'_>], terminal: Terminal, out: &mut dyn Write) -> io::Result<()> {
    let bold = terminal.style(Style::new().bold());
    let column = rules.iter().map(|it| it.name().len()).max().unwrap_or_default();
    for (index, same_file) in rules.chunk_by(|a, b| a.origin == b.origin).enumerate() {
        let Some(first) = same_file.first() else { continue };
        let gap = if index == 0 { "" } else { "\n" };
        writeln!(out, "{gap}{bold}Rules of {}{bold:#}", first.source())?;
        for (index, it) in same_file.iter().enumerate() {
            if same_file[..index].iter().all(|earlier| earlier.name() != it.name()) {
                let about = prose(it.about.unwrap_or(it.text), &" ".repeat(column + 13), terminal);
                writeln!(out, "  {:column$}  {:7}  {}", it.name(), it.severity, about.trim_start())?;
            }
        }
    }
    Ok(())
}

/// The code, the name and the meaning of each WHERE and UNIQUE rule.
pub fn of_schemas(schemas: &Schemas) -> impl Iterator<Item = (Code, &str, String)> {
    schemas.all().flat_map(|schema| {
        let conditions = schema.rules().map(|rule| {
            let plainly = rule.wording.iter().map(|wording| format!("{}: ", wording.message)).collect::<String>();
            (Code::Constraint, rule.name.as_str(), plainly + &on_one_line(&rule.text))
        });
        conditions.chain(schema.entities().flat_map(|entity| &schema[entity].keys).map(|key| {
            let names: Vec<&str> = key.attributes.iter().map(|attr| schema.attribute_name(*attr)).collect();
            (Code::Unique, key.name.as_str(), format!("No two have the same {}.", names.join(" and ")))
        }))
    })
}
