//! The templates and profiles that are compiled into the binary.

use crate::base::error::Error;
use crate::base::suggest;
use crate::finding::one_of;

macro_rules! bundled {
    ($($path:literal)*) => { bundled![".tpl": $($path)*] };
    ($ending:literal: $($path:literal)*) => {
        &[$((concat!("rules/", $path, $ending), include_str!(concat!("../../../rules/", $path, $ending)))),*]
    };
}

const PROFILES: &[(&str, &str)] = bundled!["profiles/plausibility" "profiles/dexlib"];

/// A profile that has only queries is named by a file that says what it is for.
const QUERY_PROFILES: &[(&str, &str)] = bundled![".txt": "profiles/fleet/fleet"];

/// The queries of a profile are in the folder that has its name.
const QUERIES: &[(&str, &str)] = bundled![".sql":
    "profiles/fleet/hours-add-up"
    "profiles/fleet/conflicting-readings"
    "profiles/fleet/one-serial-two-owners"
    "profiles/fleet/duration-exceeds-period"
    "profiles/fleet/silent-product"
];

/// A bundled rule pack that is off until it is asked for. It goes by the name of its file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Profile {
    pub path: &'static str,
    pub text: &'static str,
}

impl Profile {
    pub fn all() -> impl Iterator<Item = Self> {
        PROFILES.iter().chain(QUERY_PROFILES).map(|(path, text)| Self { path, text })
    }

    pub fn named(name: &str) -> Result<Self, Error> {
        Self::all().find(|profile| profile.name() == name).ok_or_else(|| {
            let help = match suggest::nearest(name, Self::all().map(Self::name)) {
                Some(meant) => format!("did you mean '{meant}'?"),
                None => format!("write {}; --rules loads a pack of your own", one_of(Self::all().map(Self::name))),
            };
            Error::new(format!("there is no profile '{name}'")).with_help(help)
        })
    }

    /// The path and the text of each of its queries.
    pub fn queries(self) -> impl Iterator<Item = (&'static str, &'static str)> {
        QUERIES.iter().copied().filter(move |(path, _)| path.rsplit('/').nth(1) == Some(self.name()))
    }

    pub fn has_templates(self) -> bool {
        self.path.ends_with(".tpl")
    }

    /// The first comment of its file, or all of a file that has no templates.
    pub fn about(self) -> String {
        if !self.has_templates() {
            return self.text.trim().to_owned();
        }
        let from_comment = self.text.lines().skip_while(|line| !line.starts_with("--"));
        from_comment.map_while(|line| line.strip_prefix("-- ")).collect::<Vec<_>>().join(" ")
    }

    pub fn name(self) -> &'static str {
        self.path.rsplit('/').next().unwrap_or_default().trim_end_matches(".tpl").trim_end_matches(".txt")
    }
}

/// Each file's path and text.
pub const BUNDLED: &[(&str, &str)] = bundled![
    "dexlib/representing_external_class_library"
    "dexlib/representing_external_class"
    "dexlib/assigning_reference_data"
    "dexlib/assigning_code"
    "dexlib/assigning_identification_with_no_organization"
    "dexlib/representing_organization"
    "dexlib/assigning_organization"
    "dexlib/assigning_identification"
    "dexlib/representing_date_time"
    "dexlib/assigning_time"
    "dexlib/assigning_calendar_date"
    "dexlib/assigning_activity"
    "dexlib/assigning_descriptor"
    "dexlib/assigning_product_property"
    "dexlib/representing_unit"
    "dexlib/representing_numerical_context"
    "dexlib/product_property_numeric"
    "dexlib/assigning_asserted_state"
    "dexlib/representing_location"
    "dexlib/assigning_location"
    "dexlib/representing_person"
    "dexlib/representing_person_in_organization"
    "dexlib/assigning_person_in_organization"
    "dexlib/representing_view_context"
    "dexlib/representing_typical_activity"
    "dexlib/representing_realized_version"
    "dexlib/representing_product_as_realized"
    "dexlib/representing_part"
    "dexlib/representing_work_order"
    "dexlib/representing_directed_activity"
    "dexlib/representing_activity_actual"
    "dexlib/representing_product_usage"
    "dexlib/representing_work_done"
    "dexlib/assigning_identification_with_optional_organization"
    "dexlib/assigning_product_design"
    "dexlib/assigning_product_design_version"
    "dexlib/representing_planned_activity"
    "dexlib/assigning_planned_activity"
    "dexlib/representing_work_request"
    "dexlib/assigning_affected_items"
    "dexlib/assigning_observation"
    "dexlib/assigning_observation_consequence"
    "dexlib/representing_resource_item"
    "dexlib/representing_quantity"
    "dexlib/assigning_realized_resource"
    "dexlib/representing_message"
    "dexlib/representing_document"
    "dexlib/assigning_document"
    "dexlib/assigning_approval"
    "dexlib/assigning_assessed_state"
    "dexlib/assigning_process_property"
    "dexlib/process_property_numeric"
    "dexlib/representing_text_context"
    "dexlib/product_property_text"
    "dexlib/process_property_text"
    "dexlib/assigning_duration"
    "dexlib/assigning_labour_time"
    "dexlib/representing_part_change"
    "dexlib/assigning_part_change"
    "dexlib/assigning_symptom"
    "dexlib/assigning_security_classification"
    "uk_defence/owned_by_person"
    "uk_defence/identifier"
    "uk_defence/cumulative_product_usage_feedback"
    "plcslib/Classifier"
    "plcslib/Identification"
    "plcslib/DatedEvent"
    "plcslib/DefinedAs"
    "plcslib/SameAs"
    "plcslib/StateAssertion"
    "plcslib/ActivityRole"
    "plcslib/Description"
    "plcslib/Approved"
    "plcslib/Located"
    "plcslib/Measured"
    "plcslib/PersonRole"
    "plcslib/ResourceUsed"
    "plcslib/PartChange"
    "plcslib/Observed"
    "plcslib/ActualActivity"
    "plcslib/ActualProductUsage"
    "plcslib/PlannedActivity"
    "plcslib/WorkRequest"
    "plcslib/CumulativeProductUsage"
    "plcslib/WorkOrder"
    "plcslib/DirectedActivity"
    "plcslib/WorkDone"
    "ap239e3/ap239e3_identifier"
    "ap239e3/ap239e3_classification"
    "ap239e3/ap239e3_activity_role"
    "ap239e3/ap239e3_description"
    "ap239e3/ap239e3_text"
    "ap239e3/ap239e3_approval"
    "ap239e3/ap239e3_property"
    "ap239e3/ap239e3_activity"
    "ap239e3/ap239e3_work"
    "ap239e3/ap239e3_usage"
    "ap239e3/ap239e3_reading"
    "kinds/ap239"
    "kinds/ap239e3"
    "kinds/plcslib"
];
