//! Writes the instances that `plcs_data` builds, and those of the benchmark, as Part 28.

/// Each entity with its attributes.
const ATTRIBUTES: &str = "Activity_actual id name description chosen_method; Activity id name description chosen_method;
    Directed_activity id name description chosen_method directive; Work_order name description in_response_to;
    Activity_happening name description relating_activity related_activity; Activity_method name description consequence purpose;
    Applied_activity_assignment assigned_activity items role; Assigned_property id name description described_element;
    Identification_assignment identifier role description items; Classification_assignment assigned_class items role;
    External_class id name description external_source; External_class_library id description; Organization id name;
    Organization_or_person_in_organization_assignment assigned_entity role items; Date_time date_component time_component;
    Date_or_date_time_assignment assigned_date role items; Calendar_date year_component month_component day_component;
    Local_time hour_component minute_component second_component zone; Time_offset hour_offset minute_offset sense;
    Product_as_individual id name description; Product_as_realized id description of_product;
    Product_as_individual_view id name additional_characterization initial_context additional_contexts defined_version;
    View_definition_context application_domain life_cycle_stage description; Context_dependent_unit name si_unit;
    Person last_name first_name middle_names prefix_titles suffix_titles;
    Person_in_organization concerned_person containing_organization role; Property_representation description property rep role;
    Numerical_representation_context id kind units accuracies; Numerical_item_with_unit name unit value_component;
    Property_value_representation id name description context_of_items items;
    Location name description alternative_location_representations; Organization_based_location_representation
    location_identifications organization_for_location; Organizational_location_identification identification_type location_value;
    Location_assignment description role entity_for_location location_for_assignment; Document id name description; Document_assignment assigned_document is_assigned_to role";

pub fn as_part28(records: &[String]) -> String {
    format!("<uos>\n{}</uos>", records.iter().filter_map(|record| element(record)).collect::<String>())
}

/// For one line of Part 21, if that is an instance. A list may have at most one member.
pub fn element(record: &str) -> Option<String> {
    let content = |value: &str| match value.trim_matches(['(', ')']) {
        ".F." => "false".to_owned(),
        ".EXACT." => "exact".to_owned(),
        value => match (value.strip_prefix('#'), value.strip_prefix("ANY_NUMBER_VALUE(")) {
            (Some(number), _) => format!("<Entity ref='i{number}'/>"),
            (_, Some(number)) => format!("<Any_number_value-wrapper>{number}</Any_number_value-wrapper>"),
            _ => value.trim_matches('\'').to_owned(),
        },
    };
    let (name, rest) = record.split_once('=')?;
    let (entity, values) = rest.strip_suffix(");")?.split_once('(')?;
    let is_its = |row: &&str| row.split_whitespace().next().is_some_and(|name| name.eq_ignore_ascii_case(entity));
    let mut names = ATTRIBUTES.split(';').find(is_its).expect("the entity is listed").split_whitespace();
    let entity = names.next()?;
    let set = names.zip(values.split(',')).filter(|(_, value)| *value != "$");
    let children: String = set.map(|(name, value)| format!("<{name}>{}</{name}>", content(value))).collect();
    Some(format!("<{entity} id='i{}'>{children}</{entity}>\n", &name[1..]))
}
