//! Forms that Part 21 forbids in the header, in escapes, in complex instances and in the sections of edition 3.

use crate::express::summary;
use crate::support::{Project, Run, exchange_file};

fn clean() -> String {
    exchange_file("#1=LANGUAGE('Pr\\X2\\00FC\\X0\\f\\X\\E9',$);\n#2=(LENGTH_UNIT()UNIT('metre',.T.));")
}

fn with_sections(level: &str, sections: &str) -> String {
    clean().replace("2;1", level).replace("DATA;", &format!("{sections}\nDATA;"))
}

fn check(text: &str) -> Run {
    Project::new().pipe(&["check", "--format", "json", "-"], text)
}

#[test]
fn each_draws_one_warning_and_is_repaired_where_its_twin_is_plain() {
    let changed = |old: &str, new: &str| clean().replace(old, new);
    let schema = "FILE_SCHEMA(('AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF'));\n";
    let (anchor, reference) = ("ANCHOR;\n<a>=#1;\nENDSEC;", "REFERENCE;\n#7=<b.stp#a>;\nENDSEC;");
    let signature = "SIGNATURE\nQUJD\nENDSEC;\n";
    let forms = [
        (changed("00FC", "00fc").replace("E9", "e9"), Some(clean())),
        (changed("LENGTH_UNIT()UNIT('metre',.T.)", "UNIT('metre',.T.)LENGTH_UNIT()"), Some(clean())),
        (changed("01T09", "01 09"), Some(clean())),
        (changed("2024-03-01T09:00:00", "01/03/2024 9am"), None),
        (changed("2024-03-01", "2024-02-30"), None),
        (changed("2;1", "2.1"), Some(clean())),
        (changed("ARM_LF'", "ARM_LF. { 1 0 }'"), Some(changed("ARM_LF'", "ARM_LF { 1 0 }'"))),
        (changed(schema, &schema.repeat(2)), Some(clean())),
        (changed(schema, &format!("{schema}FILE_SCHEMA(('OTHER'));\n")), None),
        (
            changed(schema, &format!("{schema}FILE_INFO('x');\n")),
            Some(changed(schema, &format!("{schema}!FILE_INFO('x');\n"))),
        ),
        (with_sections("2;1", anchor), Some(with_sections("4;1", anchor))),
        (with_sections("2;1", reference), Some(with_sections("4;2", reference))),
        (clean() + signature, Some(changed("2;1", "4;1") + signature)),
        (with_sections("4;2", &format!("{reference}\n{anchor}")), None),
    ];
    let mut seen = String::new();
    for (text, twin) in forms {
        let checked = check(&text);
        assert_eq!((checked.codes(), checked.status), (vec!["syntax/nonconforming".to_owned()], 0), "{text}");
        assert_eq!(Project::new().pipe(&["fix", "-"], &text).stdout, *twin.as_ref().unwrap_or(&text));
        assert!(twin.is_none_or(|twin| check(&twin).codes().is_empty()), "{text}");
        seen += &summary(&checked);
    }
    insta::assert_snapshot!(seen);
}

#[test]
fn what_the_standard_allows_draws_nothing() {
    let stamps =
        ["", "2024-03-01T09:00", "2024-03-01T09:00:00,5+01", "2024-03-01T09:00:00.5-0130", "2024-03-01T09:00:00Z"];
    let anchors = "ANCHOR; <a>=#1; <b>=(1,(-2.5,'x;y'),(),.T.,$,<c.stp#d>){unit:@METRE}{of:#7}; ENDSEC;
                   REFERENCE; #7=<b.stp#a>; @8=<b.stp#c>; ENDSEC;";
    let entries = "SECTION_LANGUAGE($,'en');SECTION_LANGUAGE('b','de');!OWN(1);ENDSEC;\nDATA;";
    let others = [with_sections("4;3", anchors), clean().replace("ENDSEC;\nDATA;", entries)];
    for text in stamps.map(|stamp| clean().replace("2024-03-01T09:00:00", stamp)).into_iter().chain(others) {
        assert_eq!(summary(&check(&text)), "", "{text}");
    }
}

#[test]
fn a_faulty_section_of_links_is_one_error_and_the_data_is_still_checked() {
    let sections = [
        "ANCHOR;\n<a>=#1;",
        "ANCHOR;\n<a>=#1;\nREFERENCE;\nENDSEC;",
        "ANCHOR;\n<a>=#1\n<b>=#2;\nENDSEC;",
        "ANCHOR;\nfirst=#1;\nENDSEC;",
        "ANCHOR;\n<a>=(#1,);\nENDSEC;",
        "ANCHOR;\n<a>=#77;\nENDSEC;",
        "REFERENCE;\n#7='b.stp';\nENDSEC;",
        "REFERENCE;\n#7=<b.stp;\nENDSEC;",
    ];
    let mut seen = String::new();
    for section in sections {
        let checked = check(&with_sections("4;2", section).replace(".T.", "3"));
        assert_eq!(checked.codes()[1..], ["schema/wrong-type"], "{section}");
        seen.extend(summary(&checked).split_inclusive('\n').take(2));
    }
    insta::assert_snapshot!(seen);
}

#[test]
fn a_wrapped_value_may_stand_among_the_instances_of_part_28() {
    let with = |element: &str| {
        let language = "<Language id='i1'><Language_code>en</Language_code></Language>";
        check(&format!("<uos schema='PRODUCT_LIFE_CYCLE_SUPPORT'>{language}<{element} id='n1'>3</{element}></uos>"))
    };
    assert_eq!(summary(&with("Any_number_value-wrapper")) + &summary(&with("double-wrapper")), "");
    assert_eq!(with("Nothing-wrapper").codes(), ["schema/unknown-entity"]);
}
