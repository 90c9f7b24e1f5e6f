//! Reads the definitions of tables, and holds them against the templates that they call.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

use super::definition::{
    Column, Kind, MOST_COLUMNS, RowArgument, RowCall, RowValue, TIME_CLASS, TIME_PARTS, Table, folded,
};
use super::pattern::Pattern;
use super::settings::TableSettings;
use crate::base::error::Error;
use crate::base::suggest;
use crate::base::text::{Span, TextError};
use crate::rdl::STD;
use crate::source::Source;
use crate::template::definition::{Catalog, Definition, Model, Parameter, TemplateKind, Type};
use crate::template::ids::TemplateId;

const VERSION: i64 = 1;
const ENDING: &str = ".table.toml";
pub const BUNDLED: [(&str, &str); 3] = [
    ("rules/tables/usage.table.toml", include_str!("../../rules/tables/usage.table.toml")),
    ("rules/tables/work.table.toml", include_str!("../../rules/tables/work.table.toml")),
    ("rules/tables/readings.table.toml", include_str!("../../rules/tables/readings.table.toml")),
];

/// The tables in force, and how their files are to be read.
pub struct Tables {
    /// The bundled ones first.
    pub all: Vec<Table>,
    pub settings: TableSettings,
    /// A pack has changed a template so that a bundled table no longer fits it. That matters only to a run with tables.
    pub(super) misfit: Option<Error>,
}

/// Whether a file of a pack defines a table, and not templates.
pub fn is_definition(path: &str) -> bool {
    path.to_ascii_lowercase().ends_with(ENDING)
}

type Name = Spanned<String>;

#[derive(Deserialize)]
struct Versioned {
    version: Spanned<i64>,
    name: Name,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct WrittenTable {
    #[serde(rename = "version")]
    _version: i64,
    name: Name,
    #[serde(default)]
    about: String,
    #[serde(default)]
    one_of: Vec<Vec<Name>>,
    column: Vec<WrittenColumn>,
    call: Vec<WrittenCall>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenColumn {
    name: Name,
    #[serde(default)]
    kind: Kind,
    #[serde(default)]
    optional: bool,
    #[serde(default)]
    newer: bool,
    class: Option<String>,
    #[serde(default)]
    about: String,
    example: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct WrittenCall {
    #[serde(rename = "for")]
    column: Name,
    template: Name,
    label: Option<String>,
    when: Option<Name>,
    unless: Option<Name>,
    #[serde(default)]
    time: Vec<Name>,
    #[serde(default)]
    day: Vec<Name>,
    #[serde(default)]
    repeats: bool,
    #[serde(default)]
    replace_classes: BTreeMap<String, String>,
    #[serde(default)]
    with: BTreeMap<Name, Name>,
}

impl Tables {
    /// A table of a pack takes the place of a bundled one of the same name.
    pub fn load(packs: Vec<Source>, settings: TableSettings, catalog: &Catalog) -> Result<Self, Error> {
        let mut added: Vec<Table> = Vec::new();
        for Source { path, text, .. } in &packs {
            let placed = |cause| Error::of_text(cause, path, text);
            let name = name_of(text).map_err(placed)?;
            if added.iter().any(|earlier| earlier.name == *name.get_ref()) {
                return Err(placed(fault(&name, format!("another file defines the table {name} too"))));
            }
            added.push(table(text, catalog).map_err(placed)?);
        }
        let (mut all, mut misfit) = (Vec::new(), None);
        for (path, text) in BUNDLED {
            if added
                .iter()
                .any(|table| path.strip_suffix(ENDING).and_then(|it| it.rsplit('/').next()) == Some(&table.name))
            {
                continue;
            }
            match table(text, catalog) {
                Ok(table) => all.push(table),
                Err(cause) => {
                    let help = "a rule pack has replaced that template, so it must define this table anew";
                    misfit = Some(Error::of_text(cause, path, text).with_help(help));
                }
            }
        }
        all.append(&mut added);
        settings.mappings.iter().try_for_each(|mapping| mapping.verify(&all))?;
        Ok(Self { all, settings, misfit })
    }

    /// Fails if some table cannot be used.
    pub fn require_all(&self) -> Result<&[Table], Error> {
        self.misfit.clone().map_or(Ok(&self.all), Err)
    }
}

fn fault<T>(at: &Spanned<T>, message: impl Into<String>) -> TextError {
    TextError::at(Span::new(at.span().start, at.span().end), message)
}

fn unknown<'a>(at: &Name, name: &str, what: &str, known: impl IntoIterator<Item = &'a str>) -> TextError {
    let help = suggest::nearest(name, known).map(|meant| format!("did you mean `{meant}`?"));
    TextError { help, ..fault(at, format!("there is no {what} `{name}`")) }
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T, TextError> {
    toml::from_str(text).map_err(|cause| {
        let at = Spanned::new(cause.span().unwrap_or(0..0), ());
        fault(&at, format!("the table's definition cannot be read: {}", cause.message()))
    })
}

/// The version is looked at first, since a later one may have other keys.
fn name_of(text: &str) -> Result<Name, TextError> {
    let Versioned { version, name } = parse(text)?;
    if *version.get_ref() != VERSION {
        let message = format!("the table is of version {version}, and this plcs reads {VERSION}");
        return Err(fault(&version, message).help("update plcs"));
    }
    let is_sheet_name = (1..=31).contains(&name.get_ref().len())
        && name.get_ref().bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if is_sheet_name {
        Ok(name)
    } else {
        Err(fault(&name, "a table's name is up to 31 letters, digits and underscores"))
    }
}

fn table(text: &str, catalog: &Catalog) -> Result<Table, TextError> {
    let written: WrittenTable = parse(text)?;
    let template_of = |call: &WrittenCall| {
        let found = catalog.find(call.template.get_ref()).filter(|it| catalog.definitions[*it].model == Model::Ap239);
        found.ok_or_else(|| unknown(&call.template, call.template.get_ref(), "template to call named", catalog.names()))
    };
    let templates = written.call.iter().map(template_of).collect::<Result<Vec<_>, _>>()?;
    let is_record = |index: &usize| {
        catalog.definitions[templates[*index]].kind == TemplateKind::Record && !written.call[*index].repeats
    };
    let [record] = (0..templates.len()).filter(is_record).collect::<Vec<_>>()[..] else {
        return Err(fault(
            &written.name,
            "a row is one record, so exactly one call must be of a template with `record`",
        ));
    };
    let definition = &catalog.definitions[templates[record]];
    let mut table = Table {
        name: written.name.get_ref().clone(),
        about: written.about.clone(),
        template: templates[record],
        noun: definition.noun().to_owned(),
        columns: Vec::new(),
        required: Vec::new(),
        calls: Vec::new(),
        record,
        labels: 0,
    };
    add_columns(&mut table, &written)?;
    let parameter_columns = add_parameter_columns(&mut table, definition, &written.call[record]);
    if table.columns.len() > MOST_COLUMNS {
        return Err(fault(&written.name, format!("the table is past the limit of {MOST_COLUMNS} columns")));
    }
    let mut labels = Vec::new();
    for (call, template) in written.call.iter().zip(templates) {
        let resolved = row_call(&table, call, template, &catalog.definitions[template], &mut labels)?;
        table.calls.push(resolved);
    }
    table.labels = labels.len();
    let arguments = &mut table.calls[record].arguments;
    for mut argument in parameter_columns {
        if let Some(index) = arguments.iter().position(|fixed| fixed.parameter == argument.parameter)
            && let (RowValue::Fixed(text), RowValue::Column(_, otherwise)) =
                (arguments.remove(index).value, &mut argument.value)
        {
            *otherwise = Some(text);
        }
        arguments.push(argument);
    }
    let is_read = |column: usize| {
        let reads = |argument: &RowArgument| matches!(argument.value, RowValue::Column(it, _) if it == column);
        // A flag has no value to give, so it is read by the call that is made for it.
        let is_flag = table.columns[column].kind == Kind::Flag;
        table.calls.iter().any(|call| {
            is_flag && call.column == column || call.times.contains(&column) || call.arguments.iter().any(reads)
        })
    };
    match written.column.iter().enumerate().find(|(index, _)| !is_read(*index)) {
        Some((_, column)) => Err(fault(&column.name, format!("no call reads the column {}", column.name))),
        None => Ok(table),
    }
}

fn column_named(table: &Table, at: &Name, name: &str) -> Result<usize, TextError> {
    table.column(name).ok_or_else(|| unknown(at, name, "column", table.columns.iter().map(|it| it.name.as_str())))
}

fn add_columns(table: &mut Table, written: &WrittenTable) -> Result<(), TextError> {
    for WrittenColumn { name, kind, optional, newer, class, about, example } in &written.column {
        if folded(name.get_ref()).is_empty() || table.column(name.get_ref()).is_some() {
            return Err(fault(name, "a column needs a name that no other has"));
        }
        if !optional {
            table.required.push(vec![table.columns.len()]);
        }
        let (name, class, about, example) = (name.get_ref().clone(), class.clone(), about.clone(), example.clone());
        table.columns.push(Column { name, kind: *kind, class, about, example, is_parameter: false, is_newer: *newer });
    }
    for group in written.one_of.iter().filter(|group| !group.is_empty()) {
        let columns = group.iter().map(|name| column_named(table, name, name.get_ref())).collect::<Result<_, _>>()?;
        table.required.push(columns);
    }
    if table.required.is_empty() {
        return Err(fault(&written.name, "a table is told by its mandatory columns, so it needs one"));
    }
    Ok(())
}

/// A class or library parameter that no column fills is a column itself. Returns the arguments that read them.
fn add_parameter_columns(table: &mut Table, definition: &Definition, call: &WrittenCall) -> Vec<RowArgument> {
    let mut arguments = Vec::new();
    for (parameter, declared) in definition.parameters.iter_enumerated() {
        let name = &declared.name.text;
        let is_filled = call.with.iter().any(|(it, value)| it.get_ref() == name && value.get_ref().starts_with('{'));
        if matches!(declared.kind, Type::Class(_) | Type::Library) && !is_filled && table.column(name).is_none() {
            arguments.push(RowArgument {
                parameter,
                name: name.clone(),
                value: RowValue::Column(table.columns.len(), None),
                default: None,
            });
            let (name, about) = (name.clone(), declared.about.clone().unwrap_or_default());
            table.columns.push(Column {
                name,
                kind: Kind::Class,
                class: None,
                about,
                example: None,
                is_parameter: true,
                is_newer: false,
            });
        }
    }
    arguments
}

fn row_call<'w>(
    table: &Table,
    call: &'w WrittenCall,
    template: TemplateId,
    definition: &Definition,
    labels: &mut Vec<&'w str>,
) -> Result<RowCall, TextError> {
    let column = |name: &Name| column_named(table, name, name.get_ref());
    let mut arguments = Vec::new();
    for (name, value) in &call.with {
        let what = || format!("parameter of {} named", definition.name.text);
        let parameter = definition.parameter(name.get_ref());
        let parameter =
            parameter.ok_or_else(|| unknown(name, name.get_ref(), &what(), definition.parameter_names()))?;
        let resolved = row_value(table, value, labels)?;
        if matches!(definition.parameters[parameter].kind, Type::Entity(_)) != matches!(resolved, RowValue::Label(_)) {
            return Err(fault(value, "a parameter takes a label, as in \"@product\", if and only if it is an entity"));
        }
        let default = match &definition.parameters[parameter] {
            Parameter { default: Some(word), .. } => Some(word.text.clone()),
            Parameter { kind: Type::Library, .. } => Some(STD.to_owned()),
            _ => None,
        };
        arguments.push(RowArgument { parameter, name: name.get_ref().clone(), value: resolved, default });
    }
    arguments.sort_by_key(|argument| argument.parameter);
    let time_parts = TIME_PARTS.map(|part| definition.parameter(part).is_some());
    let mut times = Vec::new();
    if let Some(name) = call.day.first().filter(|_| !call.time.is_empty() || definition.parameter("hour").is_some()) {
        return Err(fault(name, "`day` stands in place of `time`, in a call of a template that has no hour"));
    }
    for name in call.time.iter().chain(&call.day) {
        let index = column(name)?;
        let Column { kind, class, .. } = &table.columns[index];
        if !kind.is_time() {
            return Err(fault(name, format!("the column {name} is not of the kind time or end")));
        }
        if let Some(part) = [TIME_PARTS[0]]
            .into_iter()
            .chain(class.as_ref().map(|_| TIME_CLASS))
            .find(|it| definition.parameter(it).is_none())
        {
            return Err(fault(name, format!("{} has no parameter {part} for this time", definition.name.text)));
        }
        times.push(index);
    }
    let is_given = |name: &str| {
        arguments.iter().any(|it| it.name == name)
            || !times.is_empty() && (name == TIME_CLASS || TIME_PARTS.contains(&name))
    };
    // What a pack has tightened since is missed in the rows, as it would be in calls.
    if definition.kind != TemplateKind::Record
        && definition.latest_file == definition.name.file
        && let Some(lacking) = definition.parameters.iter().find(|it| it.is_mandatory() && !is_given(&it.name.text))
    {
        return Err(fault(&call.template, format!("this call needs a value for {}", lacking.name.text)));
    }
    let label = call.label.as_deref().map(|label| {
        labels.iter().position(|it| *it == label).unwrap_or_else(|| {
            labels.push(label);
            labels.len() - 1
        })
    });
    Ok(RowCall {
        template,
        template_name: definition.name.text.clone(),
        label,
        column: column(&call.column)?,
        when: call.when.as_ref().map(column).transpose()?,
        unless: call.unless.as_ref().map(column).transpose()?,
        arguments,
        times,
        is_for_days: !call.day.is_empty(),
        time_parts,
        replaced_classes: call.replace_classes.clone().into_iter().collect(),
        is_made_once: definition.kind == TemplateKind::Supporting && !call.repeats,
        repeats: call.repeats,
    })
}

fn row_value(table: &Table, value: &Name, labels: &[&str]) -> Result<RowValue, TextError> {
    let text = value.get_ref();
    if let Some(label) = text.strip_prefix('@') {
        let found = labels.iter().position(|it| *it == label).map(RowValue::Label);
        return found.ok_or_else(|| unknown(value, label, "earlier call with the label", labels.iter().copied()));
    }
    let Some(name) = text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).filter(|it| !it.contains('{'))
    else {
        let joined = Pattern::parse(text).and_then(|pattern| pattern.resolve(|name| table.column(name)));
        let joined = joined.filter(|pattern| pattern.names().next().is_some());
        return Ok(joined.map_or_else(|| RowValue::Fixed(text.clone()), RowValue::Joined));
    };
    let column = column_named(table, value, name)?;
    if table.columns[column].kind.is_time() {
        return Err(fault(value, "a time fills several parameters").help(format!("write time = [\"{name}\"]")));
    }
    Ok(RowValue::Column(column, None))
}
