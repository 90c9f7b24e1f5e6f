//! A placeholder, or a number that cannot be held, is no value, and excuses no fault.

use crate::plcs_data::{NONE, findings, findings_of};
use crate::support::{Project, exchange_file};

#[test]
fn an_ignored_part_of_a_time_zone_is_not_given() {
    let zone =
        |zone: &str| findings(format!("/representing_date_time(year='2024', month='2', day='12', hour='9', {zone})/"));
    for sense in ["ahead", "behind"] {
        let found = zone(&format!("sense='{sense}', hour_offset='/IGNORE'"));
        assert_eq!(found, ["error template/missing-parameter hour_offset"]);
    }
    assert_eq!(zone("sense='/IGNORE', hour_offset='2'"), ["error template/missing-parameter sense"]);
    assert_eq!(zone("sense='/IGNORE', hour_offset='/IGNORE'"), ["warning template/assumed-utc sense"]);
    assert_eq!(zone("sense='exact', hour_offset='/IGNORE'"), NONE);
}

#[test]
fn a_placeholder_among_middle_names_makes_no_other_person() {
    let is_duplicate = |first: &str, second: &str| {
        let found = findings_of(|data| {
            for names in [first, second] {
                let organization = data.organization();
                let person = data.add(format!("PERSON('Recorder',$,{names},$,$)"));
                let recorder = data.add(format!("PERSON_IN_ORGANIZATION({person},{organization},~)"));
                data.report("CPU-1", &recorder, "300.", "hour", 9);
            }
        });
        found.iter().any(|it| it.starts_with("error template/duplicate-key"))
    };
    for names in ["(~)", "('/NULL')", "('')", "(' ',~)"] {
        assert!(is_duplicate("$", names), "{names}");
    }
    assert!(is_duplicate("('Ann')", "(~,'Ann')"));
    assert!(!is_duplicate("$", "('Ann')"));
}

#[test]
fn an_unknown_identifier_does_not_excuse_the_class_of_a_real_one() {
    let owner = |class: &str, null_class: &str, is_null_first: bool| {
        findings_of(|data| {
            let mut identifiers = [("Acme", class), ("/NULL", null_class)];
            identifiers.rotate_left(usize::from(is_null_first));
            let owner = data.new_organization(identifiers[0].0, identifiers[0].1);
            data.unowned_identifier(&owner, identifiers[1].0, identifiers[1].1);
            let activity = data.nameless_activity();
            data.owned_identifier(&activity, "A-1", "Activity_identification_code", &owner);
        })
    };
    for (null_class, is_null_first) in [("CAGE_code", true), ("CAGE_code", false), ("/NULL", true)] {
        assert_eq!(owner("Part_name", null_class, is_null_first), ["error rdl/not-a-subclass id_owner_class_name"]);
        assert_eq!(owner("Organization_name", null_class, is_null_first), NONE);
    }
}

#[test]
fn a_number_must_fit_a_double() {
    let part21 = |number: &str| {
        findings(exchange_file(&format!("#1=UNIT('u',.F.);\n#2=VALUE_WITH_UNIT(#1,ANY_NUMBER_VALUE({number}));")))
    };
    let part28 = |number: &str| {
        findings(format!(
            "<uos schema='AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF'><Unit id='u'><Name>u</Name><Si_unit>false</Si_unit>\
             </Unit><Value_with_unit id='v'><Unit><Unit ref='u'/></Unit><Value_component><Any_number_value-wrapper>\
             {number}</Any_number_value-wrapper></Value_component></Value_with_unit></uos>"
        ))
    };
    assert_eq!(part21("1.7E308"), NONE);
    assert_eq!(part28("1.7E308"), NONE);
    for number in ["1.0E400", "-1.8E308", &"9".repeat(309), &("9".repeat(400) + ".5")] {
        assert_eq!(part21(number), ["error syntax/invalid"], "{number}");
        assert_eq!(part28(number), ["error schema/wrong-type"], "{number}");
        let call = format!(
            "/representing_date_time(year='2024', month='2', day='1', hour='9', minute='0', second='{number}', sense='exact')/"
        );
        assert_eq!(findings(call), ["error template/invalid-value second"], "{number}");
    }
}

#[test]
fn a_file_of_the_s_series_is_named_and_not_checked() {
    for name in ["S5000F", "S3000L", "S2000M"] {
        let xml = format!("<n:data xmlns:n='http://www.asd-europe.org/s-series/{}'><a/></n:data>", name.to_lowercase());
        let run = Project::new().with("a.xml", &xml).run(&["check", "a.xml"]);
        assert!(run.status == 2 && run.stderr.contains(name), "{run:?}");
        assert_eq!(findings(xml.replace("<a/>", "<a>")), ["error syntax/invalid"]);
    }
}
