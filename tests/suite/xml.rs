//! The XML layer, and the PLCSlib and Part 28 readers.

use insta::assert_snapshot;
use plcs_validator::{Checker, Verdict};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::{Project, Run};

const PSM: &str = "http://docs.oasis-open.org/plcs/ns/plcslib/v1.0/data/plcs/plcs-psm/xml-schema/plcs-psm";
const XSI: &str = "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";

const USAGE: &str = "\
<ActivityActual uid='u'>
  <Id><Identifier uid='u-id' id='Prüfung 1' idRoleRef='code'/></Id>
  <DateTimeAssignment uid='u-start'>
    <ClassifiedAs><Classification classRef='start'/></ClassifiedAs>
    <AssignedDate>2024-03-04T07:45:00Z</AssignedDate>
  </DateTimeAssignment>
</ActivityActual>
<ProductAsIndividual uid='p'>
  <Id><Identifier id='NF-07' idRoleRef='serial'/></Id>
  <Versions><ProductVersion xsi:type='plcs:ProductAsRealized' uid='v'>
    <ActivityAssignment uid='of'>
      <ClassifiedAs><Classification classRef='usage'/></ClassifiedAs>
      <AssignedActivity uidRef='u'/>
    </ActivityAssignment>
  </ProductVersion></Versions>
</ProductAsIndividual>
<ExternalOwlClass uid='code'><Class>urn:plcs:rdl:std#Activity_identification_code</Class></ExternalOwlClass>
<ExternalOwlClass uid='start'><Class>urn:plcs:rdl:std#Date_actual_start</Class></ExternalOwlClass>
<ExternalOwlClass uid='serial'><Class>urn:plcs:rdl:std#Serial_identification_code</Class></ExternalOwlClass>
<ExternalOwlClass uid='usage'><Class>urn:plcs:rdl:std#Product_usage</Class></ExternalOwlClass>";

const INSTANCES: &str = "\
<Person id='i1'><Middle_names><string-wrapper>B</string-wrapper></Middle_names><Last_name>Doe</Last_name></Person>
<Local_time id='i2'><Second_component>5</Second_component><Minute_component>0</Minute_component><Hour_component> 9 </Hour_component>
  <Zone><Time_offset><Hour_offset>0</Hour_offset><Sense>exact</Sense></Time_offset></Zone></Local_time>
<Value_with_unit id='i3'><Unit><Length_unit ref='i4' xsi:nil='true'/></Unit>
  <Value_component><Length_measure-wrapper>3E2</Length_measure-wrapper></Value_component></Value_with_unit>
<Length_unit id='i4' Name='metre'><Si_unit>true</Si_unit></Length_unit>
<complexEntity id='i5' entities='Length_unit Conversion_based_unit'>
  <Conversion_based_unit-value><Conversion_factor><Value_with_unit ref='i3'/></Conversion_factor></Conversion_based_unit-value>
  <Unit-value><Name/><Si_unit>0</Si_unit></Unit-value></complexEntity>";

fn plcslib(content: &str) -> String {
    format!("<plcs:PlcsDataContainer xmlns:plcs='{PSM}' {XSI}>\n{content}\n</plcs:PlcsDataContainer>\n")
}

fn part28(content: &str) -> String {
    format!("<iso_10303_28 {XSI}><iso_10303_28_header/><uos xmlns='urn:x:any'>\n{content}\n</uos></iso_10303_28>\n")
}

fn check(text: impl AsRef<[u8]>) -> Run {
    Project::new().pipe(&["check", "-", "--format", "json"], text)
}

/// What each edit of a sound text gives, for a snapshot.
fn outcomes(sound: &str, edits: &[(&str, &str)]) -> String {
    let outcome = |(old, new): &(&str, &str)| {
        assert!(sound.contains(old), "{old}");
        let report = check(sound.replace(old, new)).json();
        let findings = report["diagnostics"].as_array().unwrap().iter().map(|it| {
            let [code, instance, message, help] =
                ["code", "instance", "message", "help"].map(|key| it[key].as_str().unwrap_or("-"));
            format!("  {}:{} {code} on {instance}: {message}\n    {help}\n", it["line"], it["column"])
        });
        format!("{old} => {}\n{}", new.escape_debug(), findings.collect::<String>())
    };
    edits.iter().map(outcome).collect()
}

#[test]
fn every_way_of_writing_a_data_set_reads_the_same() {
    let twin = "<ActivityActual uid='twin'><Id><Identifier uid='again' id='Prüfung 1' idRoleRef='code'/></Id></ActivityActual>";
    let plain = plcslib(&format!("{USAGE}\n{twin}"));
    let once = |old, new| plain.replacen(old, new, 1);
    let common = "http://standards.iso.org/iso/ts/10303/-3000/-ed-1/tech/xml-schema/common";
    let forms = [
        plain.replace("plcs:P", "ns0:P").replace("xmlns:plcs", "xmlns:ns0").replace("xsi", "i"),
        plain.replace("plcs:P", "P").replace("xmlns:plcs", "xmlns"),
        format!("\u{feff}<?xml version='1.0'?><!-- <a> --><?tool x?>{}", plain.replace('\n', "\r\n")),
        once("Prüfung 1", " Pr&#252;fung&#x20;1 "),
        once("2024-03-04T07:45:00Z", "\t2024-03<!-- - -->-04<![CDATA[T07:45]]>:00&#90; "),
        format!(
            "<!DOCTYPE a [<!ENTITY u 'ü'><!ENTITY t \"Pr&u;fung\"><!ENTITY unused SYSTEM 'x'>]>{}",
            once("Prüfung", "&t;")
        ),
        format!(
            "<c:Uos xmlns:c='{common}'><Header/>{}</c:Uos>",
            once("<plcs:PlcsDataContainer", "<DataContainer xsi:type='plcs:PlcsDataContainer'")
                .replace("</plcs:Plcs", "</")
        ),
    ];
    let declared = |encoding| format!("<?xml version='1.0' encoding='{encoding}'?>{plain}");
    let latin = declared("ISO-8859-1").chars().map(|c| c as u8).collect();
    let wide = declared("UTF-16").encode_utf16().flat_map(u16::to_be_bytes).collect();
    let outcome = |run: Run| {
        let mut report = run.json();
        report["files"][0]["sha256"].take();
        let findings = report["diagnostics"].as_array().unwrap().iter();
        (
            report["files"].clone(),
            findings.map(|it| ["code", "line", "instance", "message"].map(|key| it[key].clone())).collect::<Vec<_>>(),
        )
    };
    assert_eq!(check(&plain).codes(), ["template/missing-parameter", "template/duplicate-key"]);
    for (number, form) in forms.map(String::into_bytes).into_iter().chain([latin, wide]).enumerate() {
        assert_eq!(outcome(check(form)), outcome(check(&plain)), "form {number}");
    }
}

#[test]
fn bytes_in_another_encoding_than_declared_are_one_warning() {
    // The twin's identifier is in ASCII, so it is a duplicate only if the other's 'ü' was read rightly.
    let twin = "<ActivityActual uid='t'><Id><Identifier id='Pr&#252;fung 1' idRoleRef='code'/></Id></ActivityActual>";
    let plain = plcslib(&format!("{USAGE}{twin}"));
    let declared = |encoding: &str| format!("<?xml version='1.0' encoding='{encoding}'?>{plain}");
    let latin = |text: &str| text.chars().map(|c| c as u8).collect::<Vec<_>>();
    let wide = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    for (bytes, cause) in [
        (latin(&plain), "read as Windows-1252"),
        (latin(&declared("UTF-8")), "read as Windows-1252"),
        (latin(&declared("UTF-16")), "declares 'UTF-16', but its bytes are Windows-1252"),
        (declared("utf-16").into(), "declares 'UTF-16', but its bytes are UTF-8"),
        (declared("utf8").into(), "declares 'UTF8', but its bytes are UTF-8"),
        (declared("UTF-32").into(), "declares 'UTF-32', but its bytes are UTF-8"),
        (declared("US-ASCII").into(), "declares 'US-ASCII', but its bytes are UTF-8"),
        (declared("ISO-8859-1").into(), "declares 'ISO-8859-1', but its bytes are UTF-8"),
        (format!("\u{feff}{}", declared("KOI8-R")).into(), "declares 'KOI8-R', but its bytes are UTF-8"),
        (wide(&declared("UTF-8")), "declares 'UTF-8', but its bytes are UTF-16LE"),
        (wide(&declared("UTF-16BE")), "declares 'UTF-16BE', but its bytes are UTF-16LE"),
        (wide(&plain), "is in UTF-16LE, but does not declare that"),
    ] {
        let run = check(bytes);
        assert_eq!(run.codes(), ["syntax/nonconforming", "template/missing-parameter", "template/duplicate-key"]);
        assert!(run.stdout.contains(cause), "{cause}: {run:?}");
    }
}

#[test]
fn bytes_that_are_no_character_are_an_error() {
    let text = format!("\u{feff}{}", plcslib(USAGE));
    let half_a_pair = text.encode_utf16().map(|unit| if unit == 0xfc { 0xd800 } else { unit });
    let japanese = format!("<?xml version='1.0' encoding='Shift_JIS'?>{}", plcslib(&USAGE.replace('ü', "\u{81} ")));
    for bytes in
        [half_a_pair.flat_map(u16::to_le_bytes).collect::<Vec<_>>(), japanese.chars().map(|c| c as u8).collect()]
    {
        let run = check(bytes);
        assert_eq!(run.codes(), ["syntax/invalid"]);
        assert!(run.stdout.contains("bytes that are no character"), "{run:?}");
    }
}

#[test]
fn a_fault_whose_meaning_is_plain_is_one_finding_and_the_content_is_checked() {
    let edits = [
        ("<?xml", "\n<?xml"),
        ("<?xml", "<!-- Friday --><?xml"),
        ("<?xml", "<?XML"),
        ("version='1.0'", "encoding='UTF-8'"),
        ("version='1.0'", "encoding='UTF-8' version='1.0'"),
        ("version='1.0'", "version='1.0'encoding='UTF-8'"),
        ("version='1.0'", "version=1.0"),
        ("'1.0'", "'2'"),
        ("'1.0'", "'1.0' standalone='true'"),
        ("'1.0'", "'1.0' encoding='UTF 8'"),
        ("'1.0'", "'1.0' author='me'"),
        ("'1.0'?>", "'1.0'>"),
        ("<!--in-->", "<!------><!-- a -- b --><!-- c --->"),
        ("<!--in-->", "<? tool?>"),
        ("<!--in-->", "<?xml version='1.0'?>"),
        ("<!--end-->", "\0\0\0"),
        ("<!--end-->", "\u{1a}\n"),
        ("xmlns:xsi", "xmlns:p='' xmlns:xsi"),
        ("xmlns:xsi", "xmlns:xml='urn:x' xmlns:xsi"),
        ("xmlns:xsi", "xmlns:xmlns='urn:x' xmlns:xsi"),
        ("?>", "?><!DOCTYPE a [<!ENTITY e '100%'>]>"),
        ("?>", "?><!DOCTYPE a SYSTEM 'a.dtd' [<!ELEMENT a ANY><!ATTLIST a b CDATA '>'>%more;]>"),
    ];
    let framed = |document: String| format!("<?xml version='1.0'?>{document}<!--end-->");
    assert_snapshot!(outcomes(&framed(plcslib(&format!("<!--in-->{USAGE}"))), &edits));
    for faulty in [
        plcslib(&format!("<!--in-->{}", USAGE.replace("uidRef='u'", "uidRef='none'"))),
        part28(&format!("<!--in-->{}", INSTANCES.replace("ref='i4'", "ref='none'"))),
    ] {
        for (old, new) in edits {
            let run = check(framed(faulty.clone()).replace(old, new));
            let codes = run.codes();
            assert!(codes.len() == 2 && codes.iter().any(|code| code == "schema/dangling-reference"), "{new}: {run:?}");
        }
    }
}

#[test]
fn the_end_of_a_cdata_section_is_no_text() {
    let with_name = |name| check(part28(&INSTANCES.replace("Doe", name))).codes();
    assert_eq!(with_name("a[b[0]]>1 ]]>"), ["syntax/invalid"]);
    assert_eq!(with_name("a[b[0]]&gt;1 ]> ]]<!---->>"), [""; 0]);
}

#[test]
fn a_domain_model_is_named_and_not_checked() {
    let common = "http://standards.iso.org/iso/ts/10303/-3000/-ed-1/tech/xml-schema/common";
    for (namespace, protocol) in [("urn:x:domain_model", "AP239"), (common, "AP242")] {
        let container = format!("<DataContainer xsi:type='n:{protocol}DataContainer'><Part/></DataContainer>");
        let text = format!("<n:Uos xmlns:n='{namespace}' {XSI}><Header><Name/></Header>{container}</n:Uos>");
        let run = check(&text);
        assert!(run.status == 2 && run.stderr.contains(&format!("{protocol} domain model")), "{run:?}");
        assert_eq!(check(text.replace("<Part/>", "<Part>")).codes(), ["syntax/invalid"]);
    }
}

#[test]
fn ill_formed_xml_is_one_finding() {
    assert_snapshot!(outcomes(
        &plcslib(USAGE),
        &[
            ("</AssignedDate>", "</AssignedDat>"),
            ("</plcs:PlcsDataContainer>", ""),
            ("</plcs:PlcsDataContainer>", "<Locat"),
            ("</plcs:PlcsDataContainer>", "</plcs:PlcsDataContainer><more/>"),
            ("uid='u-id'", "uid=u-id"),
            ("uid='u-id'", "uid='u-id"),
            ("uid='u-id'", "uid='u-id' uid='b'"),
            ("uid='u-id' id", "uid='u-id'id"),
            ("Prüfung 1", "R&D"),
            ("Prüfung 1", "a&nbsp;b"),
            ("Prüfung 1", "&#0;"),
            ("Prüfung 1", "\u{1b}[2J"),
            ("07:45", "07 < 45"),
            ("<Versions>", "<!-- <Versions>"),
            ("xsi:type", "xs:type"),
            ("xsi:type", "xsi:a:type"),
            ("<Versions>", "<Versions\u{a0}uid='a'>"),
            ("<Versions>", "<xmlns:Versions>"),
            ("Prüfung 1", "\u{ffff}"),
            ("uid='u-id'", "xmlns:a='urn:x' xmlns:b='urn:x' a:c='1' b:c='2'"),
            ("<plcs:PlcsDataContainer", "200 OK <?xml version='1.0'?><plcs:PlcsDataContainer"),
            ("<plcs:PlcsDataContainer", "<!DOCTYPE a><!DOCTYPE a><plcs:PlcsDataContainer"),
            ("<plcs:PlcsDataContainer", "<!DOCTYPE a [<!ENTITY a 'b' c>]><plcs:PlcsDataContainer"),
            ("<plcs:PlcsDataContainer", "<!DOCTYPE a [<!ENTITY a '<'>]><plcs:PlcsDataContainer a='&a;'"),
            ("<plcs:PlcsDataContainer", "<!DOCTYPE a [<!ENTITY a '&a;'>]><plcs:PlcsDataContainer a='&a;'"),
        ]
    ));
}

#[test]
fn xml_of_another_kind_says_what_was_expected() {
    let roots =
        ["<invoice/>", "<Uos xmlns='urn:x:other'/>", "<!DOCTYPE html><p>Log in<br>", "<RDF/>", "<iso_10303_28/>"];
    assert_snapshot!(outcomes("TEXT", &roots.map(|root| ("TEXT", root))));
}

#[test]
fn an_external_entity_is_never_read() {
    let project = Project::new().with("outside.txt", "2024-03-04T07:45:00Z");
    for doctype in
        ["[<!ENTITY e SYSTEM 'outside.txt'>]", "[<!ENTITY % p SYSTEM 'outside.txt'>%p;]", "SYSTEM 'outside.txt'"]
    {
        project.write(
            "a.xml",
            format!("<!DOCTYPE a {doctype}>{}", plcslib(&USAGE.replace("2024-03-04T07:45:00Z", "&e;"))),
        );
        let run = project.run(&["check", "a.xml", "--format", "json"]);
        assert_eq!(run.codes(), ["syntax/invalid"]);
        assert!(run.stdout.contains("entity") && !run.stdout.contains("07:45"), "{run:?}");
    }
}

#[test]
fn bombs_end_at_a_limit_that_is_named() {
    let entities = |levels: usize, width: usize, core: &str| {
        let declarations: String =
            (1..=levels).map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(width))).collect();
        format!("<!DOCTYPE a [<!ENTITY e0 '{core}'>{declarations}]>{}", plcslib(&format!("&e{levels};")))
    };
    for (text, limit) in [
        (entities(12, 10, "lol"), "entity expansion limit"),
        (entities(12, 10, ""), "entity expansion limit"),
        (entities(5000, 1, "a"), "entity expansion limit"),
        (plcslib(&"<a uid='a'>".repeat(5000)), "nesting limit"),
        (part28(&"<Date_time><Date_component>".repeat(5000)), "nesting limit"),
    ] {
        let run = check(text);
        assert!(run.status == 2 && run.stderr.contains(limit), "{run:?}");
    }
}

#[test]
fn one_fault_of_plcslib_structure_is_one_finding() {
    let sound = plcslib(USAGE);
    assert_eq!(check(&sound).json()["files"][0]["templates"]["ActualProductUsage"], 1);
    let (date, identifier) = (
        "<AssignedDate>2024-03-04T07:45:00Z</AssignedDate>",
        "<Identifier uid='u-id' id='Prüfung 1' idRoleRef='code'/>",
    );
    let (twice, wrapped) = (date.repeat(2), format!("<Id>{identifier}</Id>"));
    assert_snapshot!(outcomes(
        &sound,
        &[
            ("ActivityActual", "ActivityActul"),
            ("DateTimeAssignment", "Moment"),
            ("AssignedDate", "AssignedDat"),
            (&wrapped, identifier),
            (identifier, "Prüfung 1"),
            ("idRoleRef='code'", "idRolRef='code'"),
            ("idRoleRef='code'", ""),
            ("idRoleRef='code'", "idRoleRef='cod'"),
            ("classRef='start'", "clasRef='start'"),
            ("<AssignedActivity uidRef='u'/>", "<AssignedActivity>u</AssignedActivity>"),
            ("uidRef='u'", "uidRef='p'"),
            (date, ""),
            (date, &twice),
            ("03-04T", "02-30T"),
            ("2024-03-04T07:45:00Z", "yesterday"),
            ("2024-03-04T07:45:00Z", "<Year>2024</Year>"),
            ("ProductAsRealized", "ProductAsRealised"),
            ("ProductAsRealized", "Location"),
            ("plcs:ProductAsRealized", "xsi:ProductAsRealized"),
            ("ProductVersion", "ProductAsRealized"),
            ("uid='u-start'", "uid='u-id'"),
            ("<Versions>", "<Colour>red</Colour><Versions>"),
            ("<Versions>", "<o:Note xmlns:o='urn:x:other'/><Versions>"),
        ]
    ));
}

#[test]
fn an_unknown_element_hides_no_other_fault() {
    let text = plcslib(
        &USAGE.replace("<Id><Identifier uid='u-id' id='Prüfung 1' idRoleRef='code'/></Id>", "<Colour>red</Colour>"),
    );
    assert_eq!(check(text).codes(), ["template/missing-parameter", "schema/unknown-entity"]);
}

#[test]
fn one_fault_of_part_28_structure_is_one_finding() {
    let sound = part28(INSTANCES);
    assert_eq!(check(&sound).codes(), [""; 0]);
    let report = check(&sound).json();
    assert_eq!((&report["files"][0]["format"], &report["files"][0]["instances"]), (&"part28".into(), &6.into()));
    assert_snapshot!(outcomes(
        &sound,
        &[
            ("Person", "Persn"),
            ("Last_name", "Last_nam"),
            ("<Last_name>Doe</Last_name>", ""),
            ("<Last_name>Doe</Last_name>", "<Last_name>Doe</Last_name><Last_name>Roe</Last_name>"),
            ("<string-wrapper>B</string-wrapper>", ""),
            ("> 9 <", ">nine<"),
            ("> 9 <", ">24<"),
            ("exact", "exakt"),
            ("<Si_unit>true", "<Si_unit>yes"),
            ("Length_measure", "Width_measure"),
            ("ref='i4'", "ref='i9'"),
            ("ref='i4'", "ref='i1'"),
            ("id='i2'", "id='i1'"),
        ]
    ));
}

#[test]
fn part_28_finds_its_schema_by_name_or_by_its_entities() {
    let shelf = "<Shelf id='a'><Widths>1 2.5 wide</Widths></Shelf><Shelf id='b'><Widths/></Shelf>";
    let project = Project::new()
        .with("shop.exp", "SCHEMA shop; ENTITY Shelf; widths : LIST OF REAL; END_ENTITY; END_SCHEMA;")
        .with("named.xml", format!("<uos schema='Shop'>{shelf}</uos>"))
        .with("unnamed.xml", format!("<uos>{shelf}</uos>"));
    for file in ["named.xml", "unnamed.xml"] {
        assert_eq!(project.run(&["check", file, "--format", "json"]).codes(), ["schema/unknown-schema"]);
        assert_eq!(
            project.run(&["check", file, "--format", "json", "--schema", "shop.exp"]).codes(),
            ["schema/wrong-type"]
        );
    }
}

#[test]
fn the_repair_of_a_name_mends_both_tags() {
    let checker = Checker::builder().build().unwrap();
    for (sound, name, slip) in [(plcslib(USAGE), "AssignedDate", "AssignedDat"), (part28(INSTANCES), "Person", "Persn")]
    {
        let report = checker.check_bytes("a.xml", sound.replace(name, slip));
        let edit = report.diagnostics().next().unwrap().fix.clone().unwrap();
        assert!(sound.contains(&format!("<{}>", edit.replacement)), "{edit:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(28), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_mutation_escapes_a_verdict(
        is_plcslib: bool,
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..4usize, any::<prop::sample::Index>(), 0..4usize), 1..4),
    ) {
        static CHECKER: std::sync::LazyLock<Checker> = std::sync::LazyLock::new(|| Checker::builder().build().unwrap());
        let sound = if is_plcslib { plcslib(USAGE) } else { part28(INSTANCES) };
        // Whole tags and values are moved about, so that many mutations are still well-formed.
        let mut pieces: Vec<&str> = sound.split_inclusive(['>', '\'']).collect();
        for (at, removed, from, added) in edits {
            let (at, from) = (at.index(pieces.len()), from.index(pieces.len()));
            let moved = pieces[from..pieces.len().min(from + added)].to_vec();
            pieces.splice(at..pieces.len().min(at + removed), moved);
        }
        let text = pieces.concat();
        let report = CHECKER.check_bytes("a.xml", text.clone());
        prop_assert_ne!(report.verdict(), Verdict::Incomplete);
        prop_assert!(report.diagnostics().all(|found| found.location.end_line as usize <= text.lines().count() + 1));
    }
}
