//! Writes records as PLCSlib XML, with each field in the place that `rules/kinds/plcslib.tpl` reads it from, and the
//! members of each object in the order of the model.

use super::document::{Document, Product, element, owner, reference, values};
use crate::rdl::iri;
use crate::record::{Named, Record, Value};
use crate::step::forms::part21::Heading;
use crate::template::definition::FIELDS;
use crate::template::definition::argument::NULL;

const NAMESPACES: &str = "xmlns:cmn=\"http://standards.iso.org/iso/ts/10303/-3000/-ed-1/tech/xml-schema/common\" \
    xmlns:plcs=\"http://docs.oasis-open.org/plcs/ns/plcslib/v1.0/data/plcs/plcs-psm/xml-schema/plcs-psm\"";
const UK_DEFENCE: &str = "urn:plcs:rdl:uk_defence#";
const READING: &str = "urn:plcs:rdl:uk_defence#Cumulative_product_usage";
const READING_ID: &str = "urn:plcs:rdl:uk_defence#Cumulative_product_usage_identifier";
const READING_DATE: &str = "urn:plcs:rdl:uk_defence#Date_cumulative_product_usage_recorded";
const PARTY: &str = "OrganizationOrPersonInOrganizationAssignment";

pub fn write(mut document: Document<'_>, records: &[Record], heading: &Heading<'_>) -> (Vec<String>, usize) {
    let mut count = 0;
    for record in records {
        match lack(record) {
            Some(what) => document.lose(format!("a whole record, since it has no {what}")),
            None if record.layout.kind_name() == "readings" => reading(&mut document, record),
            None => activity(&mut document, record),
        }
        count += usize::from(lack(record).is_none());
        document.finish_record(record);
    }
    for product in std::mem::take(&mut document.products) {
        write_product(&mut document, product);
    }
    (document.finish("cmn:Uos", NAMESPACES, "plcs:PlcsDataContainer", heading), count)
}

/// What the record lacks, and its template in PLCSlib must have.
fn lack(record: &Record) -> Option<&'static str> {
    let needed: &[&str] = match record.layout.kind_name() {
        "usage" => &["id", "product", "start"],
        "work" => &["id", "work_order", "start"],
        _ => &["id", "product", "recorder"],
    };
    needed.iter().copied().find(|field| !values(record, field).any(|value| value.text().is_some()))
}

fn activity(doc: &mut Document<'_>, record: &Record) {
    let is_work = record.layout.kind_name() == "work";
    let (own, by) = (owner(record).map(|it| organization(doc, it)), owner(record).map(|it| &**it));
    let own = own.as_deref();
    let mut xml = doc.record_id(record, "Activity_identification_code", own) + &descriptions(doc, record);
    if let Some(method) = doc.one_named(record, "method") {
        let method =
            identified(doc, "ActivityMethod", "Activity_method_identification_code", method, |_| String::new());
        xml += &reference("ChosenMethod", &method);
    }
    xml += &withdrawal(doc, record);
    for (field, class) in [(FIELDS.start, "Date_actual_start"), (FIELDS.end, "Date_actual_end")] {
        xml.extend(doc.time(record, field, true).map(|time| dated(doc, &time, class)));
    }
    for location in doc.named(record, "location") {
        let location = identified(doc, "Location", "Location_identification_code", location, |_| String::new());
        let class = if is_work { "Actual_maintenance_location" } else { "Actual_start_location" };
        xml += &assignment(doc, "LocationAssignment", class, &reference("AssignedLocation", &location));
    }
    for failure in values(record, "failure").filter_map(Value::text) {
        let content = element("Description", &descriptor(doc, &failure)) + &classified(doc, ["Symptom"]);
        let observation = doc.root("Observation", &content);
        xml += &doc.object("ObservationAssignment", &reference("AssignedObservation", &observation));
    }
    for performer in doc.named(record, "performer") {
        let person = person(doc, performer, by);
        xml += &assignment(doc, PARTY, "Maintainer_of", &reference("AssignedEntity", &person));
    }
    for hours in values(record, "duration").filter_map(Value::number) {
        xml += &in_hours(doc, hours, "Activity_actual_duration");
    }
    if let Some(order) = doc.one_named(record, "work_order") {
        let directed = directed_activity(doc, order, own);
        xml +=
            &doc.object("ActivityRelationship xsi:type=\"plcs:ActivityHappening\"", &reference("Related", &directed));
    }
    for (field, class) in [("removed", "Removal"), ("fitted", "Installation")] {
        let parts = doc.named(record, field);
        if !parts.is_empty() {
            let content = classified(doc, [class]);
            let step = doc.root("Activity", &content);
            xml += &doc.object("ActivityRelationship", &reference("Related", &step));
            parts.into_iter().for_each(|part| assign(doc, part, "Activity_input", &step));
        }
    }
    for hours in values(record, "labour_hours").filter_map(Value::number) {
        let item = doc.shared("ResourceItem", String::new(), |_| String::new());
        let content = reference("Item", &item) + &in_hours(doc, hours, "Labour_time_consumed");
        let resource = doc.root("ResourceAsRealized", &content);
        xml += &doc.object("ResourceAsRealizedAssignment", &reference("AssignedResource", &resource));
    }
    let uid = doc.root("ActivityActual", &xml);
    for product in doc.named(record, "product") {
        assign(doc, product, if is_work { "Activity_input" } else { "Product_usage" }, &uid);
    }
}

fn reading(doc: &mut Document<'_>, record: &Record) {
    let own = owner(record).map(|it| organization(doc, it));
    let mut xml = doc.record_id(record, READING_ID, own.as_deref()) + &descriptions(doc, record);
    let mut classes = vec![READING.to_owned()];
    classes.extend(values(record, "subclass").filter_map(|class| iri_of(doc, class)));
    classes.extend(values(record, "type").filter_map(Value::text).map(|it| UK_DEFENCE.to_owned() + &iri::escaped(&it)));
    xml += &classified(doc, classes.iter().map(String::as_str));
    let mut amounts = String::new();
    for amount in record.fields.stated(FIELDS.value) {
        let mut units = record.fields.stated(FIELDS.unit).iter().filter(|unit| unit.pair == amount.pair);
        if let Some((number, unit)) = amount.value.number().zip(units.next().and_then(|it| iri_of(doc, &it.value))) {
            amounts += &numerical(doc, number, READING, &unit);
        }
        units.for_each(|_| doc.lose("a further class of a unit"));
    }
    xml += &(element("AssignedPropertyValues", &amounts) + &withdrawal(doc, record));
    xml.extend(doc.time(record, FIELDS.date, true).map(|time| dated(doc, &time, READING_DATE)));
    if let Some(recorder) = doc.one_named(record, "recorder") {
        let person = person(doc, recorder, owner(record).map(|it| &**it));
        xml += &doc.object(PARTY, &reference("AssignedEntity", &person));
    }
    let xml = doc.object("PropertyValueAssignment", &xml);
    if let Some(read) = doc.one_named(record, "product") {
        product(doc, read).readings.extend(["\n      ", &xml]);
    }
}

fn write_product(doc: &mut Document<'_>, Product { id, assignments, readings }: Product) {
    let mut versions = String::new();
    if !readings.is_empty() {
        let context = doc.shared("ViewDefinitionContext", String::new(), |doc| {
            let domain = doc.class("Product_life_cycle_support");
            reference("ApplicationDomain", &domain) + &reference("LifeCycleStage", &doc.class("Support_stage"))
        });
        let view = "ProductViewDefinition xsi:type=\"plcs:ProductAsIndividualView\"";
        let views = element("ViewDefinitions", &doc.object(view, &(reference("InitialContext", &context) + &readings)));
        versions = element("Versions", &doc.object("ProductVersion xsi:type=\"plcs:ProductAsRealized\"", &views));
    }
    doc.root("ProductAsIndividual", &[id, versions, assignments].concat());
}

fn iri_of(doc: &Document<'_>, class: &Value) -> Option<String> {
    let Value::Class(class) = class else { return None };
    let known = doc.context.classes.of(class.instance).and_then(|it| it.resolution.class());
    let iri = known.and_then(|known| doc.context.templates.rdl.iris(known).next());
    Some(iri.map_or_else(|| UK_DEFENCE.to_owned() + &iri::escaped(&class.name), str::to_owned))
}

fn organization(doc: &mut Document<'_>, organization: &Named) -> String {
    organization_called(doc, organization.name().unwrap_or(NULL))
}

fn organization_called(doc: &mut Document<'_>, name: &str) -> String {
    doc.shared("Organization", name.to_owned(), |doc| element("Id", &doc.identifier(name, "Organization_name", None)))
}

/// A shared object that has an identifier, and after that whatever `rest` gives.
fn identified(
    doc: &mut Document<'_>,
    tag: &'static str,
    role: &str,
    (name, thing): (&str, &Named),
    rest: impl FnOnce(&mut Document<'_>) -> String,
) -> String {
    let owner = thing.owner.as_ref().map(|it| organization(doc, it));
    doc.shared(tag, format!("{owner:?}{name}"), |doc| {
        element("Id", &doc.identifier(name, role, owner.as_deref())) + &rest(doc)
    })
}

/// A person is taken to belong to the owner of the record, as in a table.
fn person(doc: &mut Document<'_>, (name, _): (&str, &Named), employer: Option<&Named>) -> String {
    let employer = organization_called(doc, employer.and_then(Named::name).unwrap_or(NULL));
    doc.shared("PersonInOrganization", format!("{employer} {name}"), |doc| {
        let content = element("LastName", &doc.text(name));
        reference("ConcernedPerson", &doc.root("Person", &content)) + &reference("ContainingOrganization", &employer)
    })
}

/// The activity goes by the identifier of the order that directs it.
fn directed_activity(doc: &mut Document<'_>, order: (&str, &Named), own: Option<&str>) -> String {
    let issuer = order.1.owner.as_ref().map(|it| organization(doc, it)).or(own.map(str::to_owned));
    let uid = identified(doc, "WorkOrder", "Work_order_identification_code", order, |doc| {
        issuer.map(|issuer| doc.object(PARTY, &reference("AssignedEntity", &issuer))).unwrap_or_default()
    });
    identified(doc, "DirectedActivity", "Activity_identification_code", order, |_| reference("Directive", &uid))
}

fn product<'d>(doc: &'d mut Document<'_>, (serial, thing): (&str, &Named)) -> &'d mut Product {
    let owner = thing.owner.as_ref().map(|it| organization(doc, it));
    doc.product(serial, "Serial_identification_code", owner.as_deref())
}

fn assign(doc: &mut Document<'_>, to: (&str, &Named), role: &str, activity: &str) {
    let xml = assignment(doc, "ActivityAssignment", role, &reference("AssignedActivity", activity));
    product(doc, to).assignments.extend(["\n      ", &xml]);
}

fn classified<'c>(doc: &mut Document<'_>, classes: impl IntoIterator<Item = &'c str>) -> String {
    let each = classes.into_iter().map(|class| format!("<Classification classRef=\"{}\"/>", doc.class(class)));
    element("ClassifiedAs", &each.collect::<String>())
}

fn assignment(doc: &mut Document<'_>, tag: &str, class: &str, assigned: &str) -> String {
    let content = classified(doc, [class]) + assigned;
    doc.object(tag, &content)
}

fn dated(doc: &mut Document<'_>, time: &str, class: &str) -> String {
    assignment(doc, "DateTimeAssignment", class, &element("AssignedDate", time))
}

fn descriptor(doc: &mut Document<'_>, text: &str) -> String {
    element("Descriptor", &element("LocalizedString", &doc.text(text)))
}

fn descriptions(doc: &mut Document<'_>, record: &Record) -> String {
    let all: String = values(record, "description").filter_map(Value::text).map(|it| descriptor(doc, &it)).collect();
    if all.is_empty() { all } else { element("Description", &all) }
}

fn withdrawal(doc: &mut Document<'_>, record: &Record) -> String {
    if !record.fields.is_withdrawn() {
        return String::new();
    }
    let approval = doc.shared("Approval", String::new(), |doc| classified(doc, ["Withdrawn"]));
    doc.object("ApprovalAssignment", &reference("AssignedApproval", &approval))
}

fn in_hours(doc: &mut Document<'_>, hours: f64, property: &str) -> String {
    let content = element("AssignedPropertyValues", &numerical(doc, hours, property, "hour"));
    doc.object("PropertyValueAssignment", &content)
}

fn numerical(doc: &mut Document<'_>, number: f64, property: &str, unit: &str) -> String {
    let [property, unit] = [("ExternalPropertyDefinition", property), ("ExternalUnit", unit)].map(|(tag, class)| {
        let class = doc.class(class);
        doc.shared(tag, class.clone(), |_| reference("Definition", &class))
    });
    let number = element("ValueComponent", &number.to_string());
    let content = [reference("Definition", &property), reference("Unit", &unit), number].concat();
    doc.object("PropertyValue xsi:type=\"plcs:NumericalValue\"", &content)
}
