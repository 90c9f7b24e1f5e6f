//! Builds AP239 data record by record, without the product's own expansion, and sums up what a check says of it.

use std::collections::HashMap;
use std::sync::LazyLock;

use plcs_validator::{Checker, Diagnostic, Report, Severity};

use crate::support::exchange_file;

pub const STD: &str = "urn:plcs:rdl:std";
pub const UK: &str = "urn:plcs:rdl:uk_defence";

static CHECKER: LazyLock<Checker> = LazyLock::new(|| Checker::builder().build().unwrap());

pub fn check(bytes: impl Into<Vec<u8>>) -> Report {
    CHECKER.check_bytes("test", bytes)
}

/// `error template/missing-parameter id`: the severity, the code and the parameter.
pub fn brief(found: &Diagnostic) -> String {
    let severity = if found.severity == Severity::Error { "error" } else { "warning" };
    format!("{severity} {} {}", found.code, found.parameter.as_deref().unwrap_or_default()).trim_end().to_owned()
}

pub fn findings(bytes: impl Into<Vec<u8>>) -> Vec<String> {
    let report = check(bytes);
    assert!(report.unchecked.is_empty(), "{:?}", report.unchecked);
    report.diagnostics().map(brief).collect()
}

/// An instance's name.
pub type Name = String;

#[derive(Default, Clone)]
pub struct Data {
    pub records: Vec<String>,
    shared: HashMap<String, Name>,
}

impl Data {
    pub fn text(&self) -> String {
        exchange_file(&self.records.join("\n"))
    }

    pub fn findings(&self) -> Vec<String> {
        findings(self.text())
    }

    /// `~` stands for `'/IGNORE'`.
    pub fn add(&mut self, record: impl AsRef<str>) -> Name {
        let name = format!("#{}", self.records.len() + 1);
        self.records.push(format!("{name}={};", record.as_ref().replace('~', "'/IGNORE'")));
        name
    }

    /// Changes the first `old` in one record.
    pub fn edit(&mut self, name: &str, old: &str, new: &str) {
        let record = &mut self.records[name[1..].parse::<usize>().unwrap() - 1];
        assert!(record.contains(old), "{record}");
        *record = record.replacen(old, new, 1);
    }

    fn once(&mut self, key: String, make: impl FnOnce(&mut Self) -> Name) -> Name {
        let name = self.shared.get(&key).cloned().unwrap_or_else(|| make(self));
        self.shared.insert(key, name.clone());
        name
    }

    /// Adds a record the first time that it is asked for.
    pub fn shared(&mut self, record: &str) -> Name {
        self.once(record.to_owned(), |data| data.add(record))
    }

    /// A class is of the standard library, unless it is written `name in urn`.
    pub fn classify(&mut self, item: &str, class: &str) -> Name {
        let (name, urn) =
            class.split_once(" in urn").map_or((class, STD), |(name, _)| (name, &class[name.len() + 4..]));
        let library = self.once(urn.to_owned(), |data| data.add(format!("EXTERNAL_CLASS_LIBRARY('{urn}',$)")));
        let class = self.once(class.to_owned(), |data| data.add(format!("EXTERNAL_CLASS(~,'{name}',~,{library})")));
        self.add(format!("CLASSIFICATION_ASSIGNMENT({class},({item}),~)"))
    }

    /// An empty class leaves the record unclassified.
    pub fn classified(&mut self, record: impl AsRef<str>, class: &str) -> Name {
        let name = self.add(record);
        if !class.is_empty() {
            self.classify(&name, class);
        }
        name
    }

    pub fn unowned_identifier(&mut self, item: &str, id: &str, class: &str) -> Name {
        self.classified(format!("IDENTIFICATION_ASSIGNMENT('{id}',~,$,({item}))"), class)
    }

    pub fn new_organization(&mut self, id: &str, class: &str) -> Name {
        let organization = self.add("ORGANIZATION(~,~)");
        self.unowned_identifier(&organization, id, class);
        organization
    }

    pub fn organization(&mut self) -> Name {
        self.once("organization".into(), |data| data.new_organization("Depot", "Organization_name"))
    }

    pub fn assign(&mut self, party: &str, item: &str, role: &str) -> Name {
        self.classified(format!("ORGANIZATION_OR_PERSON_IN_ORGANIZATION_ASSIGNMENT({party},~,({item}))"), role)
    }

    pub fn owned_identifier(&mut self, item: &str, id: &str, class: &str, owner: &str) -> Name {
        let identifier = self.unowned_identifier(item, id, class);
        self.assign(owner, &identifier, "Owner_of");
        identifier
    }

    pub fn identifier(&mut self, item: &str, id: &str, class: &str) -> Name {
        let owner = self.organization();
        self.owned_identifier(item, id, class, &owner)
    }

    /// `day` is `2024,3,4`, `time` is `9,30,$` and `zone` is `0,$,.EXACT.`.
    pub fn zoned_date(&mut self, item: &str, class: &str, day: &str, time: &str, zone: &str) -> Name {
        let (day, zone) = (self.add(format!("CALENDAR_DATE({day})")), self.add(format!("TIME_OFFSET({zone})")));
        let time = self.add(format!("LOCAL_TIME({time},{zone})"));
        let both = self.add(format!("DATE_TIME({day},{time})"));
        self.classified(format!("DATE_OR_DATE_TIME_ASSIGNMENT({both},~,({item}))"), class)
    }

    pub fn date(&mut self, item: &str, class: &str, time: &str) -> Name {
        self.zoned_date(item, class, "2024,3,4", time, "0,$,.EXACT.")
    }

    pub fn method(&mut self) -> Name {
        self.once("method".into(), |data| data.add("ACTIVITY_METHOD(~,~,~,~)"))
    }

    pub fn bare_activity(&mut self) -> Name {
        let method = self.method();
        self.add(format!("ACTIVITY_ACTUAL(~,~,~,{method})"))
    }

    pub fn undated_activity(&mut self, id: &str) -> Name {
        let activity = self.bare_activity();
        self.identifier(&activity, id, "Activity_identification_code");
        activity
    }

    pub fn nameless_activity(&mut self) -> Name {
        let activity = self.bare_activity();
        self.date(&activity, "Date_actual_start", "9,30,$");
        activity
    }

    pub fn activity(&mut self, id: &str) -> Name {
        let activity = self.undated_activity(id);
        self.date(&activity, "Date_actual_start", "9,30,$");
        activity
    }

    /// A new version and view of a product, by its serial number. Returns the view.
    pub fn product(&mut self, serial: &str) -> Name {
        let product = self.once(serial.into(), |data| {
            let product = data.add("PRODUCT_AS_INDIVIDUAL(~,~,~)");
            data.identifier(&product, serial, "Serial_identification_code");
            product
        });
        let (version, context) =
            (self.add(format!("PRODUCT_AS_REALIZED(~,~,{product})")), self.add("VIEW_DEFINITION_CONTEXT(~,~,~)"));
        self.add(format!("PRODUCT_AS_INDIVIDUAL_VIEW(~,~,~,{context},(),{version})"))
    }

    pub fn role(&mut self, activity: &str, items: &str, class: &str) -> Name {
        self.classified(format!("APPLIED_ACTIVITY_ASSIGNMENT({activity},({items}),~)"), class)
    }

    /// Returns the person as a member of the organization.
    pub fn person(&mut self, name: &str) -> Name {
        let (person, organization) = (self.add(format!("PERSON('{name}',$,$,$,$)")), self.organization());
        self.add(format!("PERSON_IN_ORGANIZATION({person},{organization},~)"))
    }

    /// Returns the unit.
    pub fn value(&mut self, report: &str, value: &str, unit: &str) -> Name {
        let unit = self.once(format!("unit {unit}"), |data| data.classified("CONTEXT_DEPENDENT_UNIT(~,.F.)", unit));
        self.value_in(report, value, &unit);
        unit
    }

    pub fn value_in(&mut self, report: &str, value: &str, unit: &str) {
        let context = self.classified("NUMERICAL_REPRESENTATION_CONTEXT(~,~,$,$)", "Numerical_representation_context");
        let item = self.add(format!("NUMERICAL_ITEM_WITH_UNIT(~,{unit},ANY_NUMBER_VALUE({value}))"));
        let representation = self.add(format!("PROPERTY_VALUE_REPRESENTATION(~,~,~,{context},({item}))"));
        self.add(format!("PROPERTY_REPRESENTATION(~,{report},{representation},~)"));
    }

    /// A report on product SN-1, with no identifier.
    pub fn nameless_report(&mut self, recorder: &str, value: &str, unit: &str, hour: u32) -> Name {
        let view = self.product("SN-1");
        let report =
            self.classified(format!("ASSIGNED_PROPERTY(~,~,~,{view})"), &format!("Cumulative_product_usage in {UK}"));
        self.value(&report, value, unit);
        self.assign(recorder, &report, "");
        self.date(&report, &format!("Date_cumulative_product_usage_recorded in {UK}"), &format!("{hour},0,$"));
        report
    }

    pub fn report(&mut self, id: &str, recorder: &str, value: &str, unit: &str, hour: u32) -> Name {
        let report = self.nameless_report(recorder, value, unit, hour);
        self.identifier(&report, id, &format!("Cumulative_product_usage_identifier in {UK}"));
        report
    }
}

/// The findings on the data that a closure builds.
pub fn findings_of<T>(build: impl FnOnce(&mut Data) -> T) -> Vec<String> {
    let mut data = Data::default();
    build(&mut data);
    data.findings()
}

pub const NONE: [&str; 0] = [];
