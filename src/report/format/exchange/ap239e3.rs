//! Writes records as XML of AP239 edition 3, with the members of each object in the order of ISO's schema.

use super::document::{Document, element, owner, reference, tagged, values};
use crate::record::{Named, Record, Value};
use crate::step::forms::part21::Heading;
use crate::template::definition::FIELDS;

const NAMESPACE: &str = "xmlns:n0=\"https://standards.iso.org/iso/ts/10303/-4439/ed-2/tech/xml-schema/domain_model\"";
/// The fields that the model has no agreed place for.
const UNCARRIED: [&str; 7] = ["duration", "location", "performer", "labour_hours", "removed", "fitted", "failure"];

/// The IRI of a class of ISO's library. Each constant is named after the class's label.
macro_rules! iso {
    ($name:literal) => {
        concat!("http://standards.iso.org/iso/10303/tech/refdata/", $name)
    };
}
const ACTIVITY_IDENTIFIER: &str = iso!("core_rd#c7da4a40-079b-0136-74f2-00ff90f87e13");
const ACTIVITY_INPUT: &str = iso!("core_rd#c7da4a41-079b-0136-74f2-00ff90f87e13");
const ACTUAL_ACTIVITY: &str = iso!("core#84853490-130a-0135-b552-598f1b1392ae");
const ACTUAL_MAINTENANCE_ACTIVITY: &str = iso!("core_rd#c7dcabe0-079b-0136-74fb-00ff90f87e13");
const INDIVIDUAL_PART_IDENTIFIER: &str = iso!("core_rd#c7f48370-079b-0136-75c9-00ff90f87e13");
const PRODUCT_USAGE: &str = iso!("core_rd#c7f6e5d1-079b-0136-75d0-00ff90f87e13");
const WORK_ORDER: &str = iso!("core#d8e90e80-130a-0135-b552-598f1b1392ae");

pub fn write(mut document: Document<'_>, records: &[Record], heading: &Heading<'_>) -> (Vec<String>, usize) {
    let mut count = 0;
    for record in records {
        if record.layout.kind_name() == "readings" {
            document.lose("a whole reading");
        } else if let Some(what) = lack(record) {
            document.lose(format!("a whole record, since it has no {what}"));
        } else {
            activity(&mut document, record);
            count += 1;
        }
        document.finish_record(record);
    }
    for product in std::mem::take(&mut document.products) {
        let version = document.object("IndividualPartVersion xsi:type=\"n0:RealizedIndividualPart\"", "");
        document.root("IndividualPart", &[product.id, element("Versions", &version), product.assignments].concat());
    }
    (document.finish("n0:Uos", NAMESPACE, "n0:AP239DataContainer", heading), count)
}

/// What the record lacks, and its template in edition 3 must have.
fn lack(record: &Record) -> Option<&'static str> {
    let has = |field| values(record, field).any(|value| value.text().is_some());
    let has_product = has("product") || record.layout.kind_name() == "work";
    let needed = [("id", has("id")), ("product", has_product), ("start or end", has("start") || has("end"))];
    needed.into_iter().find(|(_, is_there)| !is_there).map(|(what, _)| what)
}

fn activity(doc: &mut Document<'_>, record: &Record) {
    let is_work = record.layout.kind_name() == "work";
    let own = owner(record).and_then(|it| organization(doc, it));
    let mut xml = class_in(doc, "ActivityType", if is_work { ACTUAL_MAINTENANCE_ACTIVITY } else { ACTUAL_ACTIVITY });
    if let Some(method) = doc.one_named(record, "method") {
        let method = identified(doc, "ActivityMethod", "Activity_method_identification_code", method, "");
        xml += &reference("ChosenMethod", &method);
    }
    let texts = values(record, "description").filter_map(Value::text);
    let descriptors: String = texts.map(|text| descriptor(doc, &text)).collect();
    xml.extend((!descriptors.is_empty()).then(|| element("Description", &descriptors)));
    xml += &doc.record_id(record, ACTIVITY_IDENTIFIER, own.as_deref());
    if record.fields.is_withdrawn() {
        let approval = doc.shared("Approval", String::new(), |doc| {
            let class = class_in(doc, "Class", "Withdrawn");
            element("ClassifiedAs", &doc.object("Classification", &class))
        });
        xml += &doc.object("ApprovalAssignment", &reference("AssignedApproval", &approval));
    }
    for order in doc.named(record, "work_order") {
        let order_type = class_in(doc, "OrderType", WORK_ORDER);
        let order = identified(doc, "WorkOrder", "Work_order_identification_code", order, &order_type);
        xml += &doc.object("WorkOrderAssignment", &reference("AssignedWorkOrder", &order));
    }
    for (field, name) in [(FIELDS.end, "ActualEndDate"), (FIELDS.start, "ActualStartDate")] {
        xml.extend(doc.time(record, field, false).map(|time| element(name, &time)));
    }
    let uid = doc.root("Activity xsi:type=\"n0:ActualActivity\"", &xml);
    for (serial, product) in doc.named(record, "product") {
        let role = class_in(doc, "Role", if is_work { ACTIVITY_INPUT } else { PRODUCT_USAGE });
        let assignment = doc.object("ActivityAssignment", &(role + &reference("AssignedActivity", &uid)));
        let owner = product.owner.as_ref().and_then(|it| organization(doc, it));
        doc.product(serial, INDIVIDUAL_PART_IDENTIFIER, owner.as_deref()).assignments.extend(["\n      ", &assignment]);
    }
    for field in UNCARRIED.into_iter().filter(|field| values(record, field).next().is_some()) {
        doc.lose(format!("the {field}"));
    }
}

fn descriptor(doc: &mut Document<'_>, text: &str) -> String {
    let text = element("Text", &doc.text(text));
    let localized = element("Text", &doc.object("LocalizedString", &text));
    doc.object("Descriptor", &localized)
}

fn class_in(doc: &mut Document<'_>, name: &str, class: &str) -> String {
    element(name, &reference("ExternalOwlClass", &doc.class(class)))
}

/// A shared object that has an identifier, and after that the `rest`.
fn identified(doc: &mut Document<'_>, tag: &'static str, role: &str, named: (&str, &Named), rest: &str) -> String {
    let (name, owner) = (named.0, named.1.owner.as_ref().and_then(|it| organization(doc, it)));
    doc.shared(tag, format!("{owner:?}{name}"), |doc| {
        element("Id", &doc.identifier(name, role, owner.as_deref())) + rest
    })
}

/// ISO's schema lets an organization be defined only inside a `PersonOrganizationInPosition`.
fn organization(doc: &mut Document<'_>, organization: &Named) -> Option<String> {
    let name = organization.name()?;
    Some(doc.once("Organization", name.to_owned(), |doc| {
        let (uid, position) = (doc.uid(), doc.uid());
        let content = format!("<Id id=\"{}\"/>{}", doc.text(name), tagged("Position", &position, ""));
        let holder = element("PersonOrganization", &tagged("Organization", &uid, &content));
        doc.root("PersonOrganizationInPosition", &(holder + &reference("Position", &position)));
        uid
    }))
}
