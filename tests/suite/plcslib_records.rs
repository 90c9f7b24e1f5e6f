//! The templates of PLCSlib.

use crate::plcs_data::{NONE, findings};
use crate::support::{in_repository, run_in};

/// The example with each text put in place of another. `+` adds to the sortie, and `++` to the container.
fn edited(edits: &[(&str, &str)]) -> Vec<String> {
    let apply = |text: String, (old, new): &(&str, &str)| match *old {
        "+" => text.replace("</ActivityActual>", &format!("{new}</ActivityActual>")),
        "++" => text.replace("<Organization uid", &format!("{new}<Organization uid")),
        _ => text.replacen(old, new, 1),
    };
    findings(edits.iter().fold(std::fs::read_to_string(in_repository("examples/usage.xml")).unwrap(), apply))
}

#[test]
fn a_date_has_exactly_one_form() {
    for date in ["2024-03-04T09:30:00", "2024-03-04T09:30:00.5Z", "2024-03-04T10:30:00+01:00", "04/03/2024"] {
        assert_eq!(
            edited(&[("2024-03-04T09:30:00Z", date)]),
            ["error template/invalid-value actualStartDate"],
            "{date}"
        );
    }
    assert_eq!(edited(&[("03-04T09", "02-30T09")]), ["error value/impossible-date"]);
    assert_eq!(edited(&[("T11:05", "T09:05")]), ["error value/end-before-start actualEndDate"]);
    assert_eq!(
        edited(&[(r#"classRef="start""#, r#"classRef="end""#)])[0],
        "error template/missing-parameter actualStartDate"
    );
    assert_eq!(edited(&[("#Date_actual_end", "#Date_actual_ned")]), ["error rdl/unknown-class"]);
}

#[test]
fn every_identifier_is_a_code_or_a_name() {
    let second = |role: &str| edited(&[("</Id>", &format!(r#"<Identifier id="Night run" idRoleRef="{role}"/></Id>"#))]);
    assert_eq!(second("name"), NONE);
    assert_eq!(second("code"), NONE);
    assert_eq!(second("usage"), ["error rdl/not-a-subclass ids"]);
    assert_eq!(second("operator"), ["error schema/wrong-type"]);
    assert_eq!(second("nothing"), ["error schema/dangling-reference"]);
}

#[test]
fn optional_properties_are_checked_where_they_are_given() {
    let state = |number: u32, class: &str| {
        format!(
            r#"<StateObserved uid="s{number}"/><StateDefinition uid="d{number}"><Definition uidRef="o{number}"/></StateDefinition>
            <StateAssertion><AssertedState uidRef="s{number}"/><ConformanceState uidRef="d{number}"/></StateAssertion>
            <ExternalOwlObject uid="o{number}"><Individual>urn:plcs:rdl:std#{class}</Individual></ExternalOwlObject>"#
        )
    };
    let [first, second] =
        [1, 2].map(|number| format!(r#"<StateAssignment><AssignedState uidRef="s{number}"/></StateAssignment>"#));
    let (deferred, again) = (state(1, "Deferred_activity"), state(2, "State_of_activity"));
    assert_eq!(edited(&[("+", &first), ("++", &deferred)]), NONE);
    assert_eq!(edited(&[("+", &first), ("++", &state(1, "Approved"))]), ["error rdl/not-a-subclass status"]);
    assert_eq!(edited(&[("+", &first), ("++", &state(1, ""))]), ["error template/missing-parameter status"]);
    assert_eq!(
        edited(&[("+", &first), ("+", &second), ("++", &deferred), ("++", &again)]),
        ["error template/invalid-value status"]
    );
    let second_assertion = again.replace(r#"<AssertedState uidRef="s2""#, r#"<AssertedState uidRef="s1""#);
    assert_eq!(
        edited(&[("+", &first), ("++", &deferred), ("++", &second_assertion)]),
        ["error template/invalid-value status"]
    );
    let same_as = deferred.replace("<Definition ", r#"<SameAs><Proxy sameAsRef="o2"/></SameAs><Definition "#);
    assert_eq!(edited(&[("+", &first), ("++", &same_as), ("++", &again)]), NONE);
    assert_eq!(
        edited(&[("+", &first), ("++", &same_as), ("++", &state(2, "Approved"))]),
        ["error rdl/not-a-subclass status"]
    );
    assert_eq!(
        edited(&[("+", r#"<ClassifiedAs><Classification classRef="end"/></ClassifiedAs>"#)]),
        ["error rdl/not-a-subclass classifications"]
    );
    assert_eq!(edited(&[("+", r#"<ChosenMethod uidRef="operator"/>"#)]), ["error schema/wrong-type"]);
}

#[test]
fn a_usage_is_assigned_in_a_product() {
    let in_location = [("<ProductAsIndividual", "<Location"), ("</ProductAsIndividual", "</Location")];
    assert_eq!(edited(&in_location), ["error template/missing-parameter product"]);
}

#[test]
fn usages_are_listed_as_rows() {
    insta::assert_snapshot!(run_in(&in_repository(""), &["list", "examples/usage.xml"], b"").transcript());
}

#[test]
fn all_unknown_owners_are_one_in_a_key() {
    let activity = |owner: &str, name: &str| {
        format!(
            r#"<ActivityActual uid="of-{owner}"><Id><Identifier id="A" idRoleRef="code" idContextRef="{owner}"/></Id>
            <DateTimeAssignment><ClassifiedAs><Classification classRef="start"/></ClassifiedAs>
            <AssignedDate>2024-03-04T09:30:00Z</AssignedDate></DateTimeAssignment></ActivityActual>
            <Organization uid="{owner}"><Id><Identifier id="{name}" idRoleRef="name"/></Id></Organization>"#
        )
    };
    let with_owners = |one, other| edited(&[("++", &(activity("one", one) + &activity("other", other)))]);
    assert_eq!(with_owners("/NULL", "/NULL"), ["error template/duplicate-key ids"]);
    assert_eq!(with_owners("/NULL", "Depot"), NONE);
}

#[test]
fn a_classification_has_a_class_wherever_it_stands() {
    assert_eq!(edited(&[("+", "<ClassifiedAs><Classification/></ClassifiedAs>")]), ["error schema/missing-value"]);
    for class in ["start", "end", "usage"] {
        assert_eq!(edited(&[(&format!(r#" classRef="{class}""#), "")]), ["error schema/missing-value"], "{class}");
    }
}

#[test]
fn something_says_which_state_is_assigned() {
    let with = |state: &str| {
        edited(&[("+", r#"<StateAssignment><AssignedState uidRef="s"/></StateAssignment>"#), ("++", state)])
    };
    assert_eq!(with(r#"<StateObserved uid="s"/>"#), ["error template/missing-parameter status"]);
    let assessed = r#"<StateObserved uid="s"/><StateDefinition uid="d"><Definition uidRef="o"/></StateDefinition>
        <StateAssessment><AssessedState uidRef="s"/><ComparableState uidRef="d"/></StateAssessment>
        <ExternalOwlObject uid="o"><Individual>urn:plcs:rdl:std#Deferred_activity</Individual></ExternalOwlObject>"#;
    assert_eq!(with(assessed), NONE);
}

#[test]
fn a_double_is_not_too_large() {
    let with = |number: &str| {
        let value = format!(r#"<ValueComponent>{number}</ValueComponent>"#);
        let text = std::fs::read_to_string(in_repository("examples/usage.xml")).unwrap();
        let value = format!(
            r#"<PropertyValueAssignment><AssignedPropertyValues><PropertyValue xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="plcs:NumericalValue">{value}</PropertyValue></AssignedPropertyValues></PropertyValueAssignment></ActivityActual>"#
        );
        findings(text.replace("</ActivityActual>", &value)).contains(&"error schema/wrong-type".to_owned())
    };
    assert!(with("1E400") && !with("1E300"));
}
