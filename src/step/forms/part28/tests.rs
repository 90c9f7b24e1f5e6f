//! Holds the reader to its promise: a data set gives the same findings in Part 28 as in Part 21.

use std::path::Path;

use quick_xml::escape::escape;

use crate::check::engine::{Engine, SetupTexts};
use crate::check::structure;
use crate::source::Source;
use crate::step::dataset::{Data, Dataset, Id, Value};
use crate::step::forms::part21;
use crate::step::schema::{Base, Schema};

fn xml_id(dataset: &Dataset<'_>, id: Id) -> String {
    dataset.name(id).unwrap().replace('#', "i")
}

fn content(dataset: &Dataset<'_>, value: Value<'_>, base: &Base, is_member: bool) -> String {
    let wrapped = |text: String| if is_member { format!("<string-wrapper>{text}</string-wrapper>") } else { text };
    match value.data() {
        Data::Reference(id) => format!("<{} ref='{}' xsi:nil='true'/>", dataset.kind(id).name(), xml_id(dataset, id)),
        Data::Dangling => format!("<Entity ref='{}'/>", value.span().of(dataset.text).replace('#', "i")),
        Data::List(members) => members.map(|member| content(dataset, member, base, true)).collect(),
        Data::Typed(name, inner) => {
            format!("<{name}-wrapper>{}</{name}-wrapper>", content(dataset, inner, base, false))
        }
        Data::Enumeration(word) if *base == Base::Boolean => wrapped((word == "T").to_string()),
        Data::Enumeration(word) => wrapped(word.to_lowercase()),
        _ => wrapped(escape(value.scalar_text().unwrap_or_default()).into_owned()),
    }
}

/// `None` for a file with a fault that XML cannot have, such as a missing comma. The attributes are written backwards.
fn as_part28(source: &Source, schema: &Schema) -> Option<Source> {
    let mut reading = part21::read(source).ok().filter(|reading| reading.findings.is_empty())?;
    structure::check(&mut reading.dataset, schema, &structure::Hints::default()).findings.is_empty().then_some(())?;
    let dataset = &reading.dataset;
    let mut text =
        format!("<uos schema='{}' xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'>\n", reading.schema_names[0].0);
    for id in dataset.ids() {
        let layout = dataset.kind(id).sound_layout()?;
        let mut attributes = Vec::new();
        for (slot, value) in layout.slots.iter().zip(dataset.values(id)) {
            let (name, base) = (schema.attribute_name(slot.attr), schema.shape(slot).base);
            if !matches!(value.data(), Data::Unset | Data::Derived) {
                attributes.insert(0, format!("<{name}>{}</{name}>", content(dataset, value, &base, false)));
            }
        }
        let name = layout.name.replace('+', "-");
        text += &format!("<{name} id='{}'>{}</{name}>\n", xml_id(dataset, id), attributes.concat());
    }
    Some(Source::from_text("twin.xml", text + "</uos>"))
}

/// Returns the number of findings that were compared.
fn compare_twins(folder: &str) -> usize {
    let engine = Engine::load(SetupTexts::default()).unwrap();
    let outcome = |source: &Source| {
        let checked = engine.check(source).unwrap();
        let findings = checked.findings.iter();
        let mut findings: Vec<_> = findings
            .map(|it| (it.instance.map(|name| name.replace('#', "i")), it.code, it.severity, it.parameter))
            .collect();
        findings.sort();
        (checked.instances, checked.templates, findings)
    };
    let mut compared = 0;
    for path in Path::new(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        if path.extension().is_some_and(|extension| extension == "stp") {
            let original = Source::open(&path).unwrap();
            let Some(twin) = as_part28(&original, engine.schemas.ap239()) else { continue };
            let expected = outcome(&original);
            assert_eq!(outcome(&twin), expected, "{}", path.display());
            compared += expected.2.len();
        }
    }
    compared
}

#[test]
fn the_examples_give_the_same_findings_in_both_forms() {
    assert!(compare_twins("examples") > 0);
}

#[test]
#[ignore = "needs ../shared"]
fn the_acceptance_cases_give_the_same_findings_in_both_forms() {
    assert!(compare_twins("../shared/cases/gate") > 20);
}
