//! The reader of domain models: AP239 edition 3, and a model that an XSD gives.

use std::process::Command;

use plcs_validator::{Checker, Verdict};

use crate::support::{Project, in_repository, text_of};

const XSD: &str = "xmlns:x='http://www.w3.org/2001/XMLSchema'";
const XSI: &str = "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";

fn fleet() -> Project {
    let common = format!(
        "<x:schema {XSD} xmlns='urn:common' targetNamespace='urn:common'>
<x:complexType name='Uos'><x:sequence><x:element name='DataContainer' type='DataContainer'/></x:sequence></x:complexType>
<x:complexType name='DataContainer' abstract='true'/>
<x:complexType name='Reference'><x:attribute name='uidRef' type='x:IDREF' use='required'/></x:complexType>
</x:schema>"
    );
    let own = format!(
        "<x:schema {XSD} xmlns='urn:fleet' xmlns:c='urn:common' targetNamespace='urn:fleet'>
<x:import namespace='urn:common'/>
<x:element name='Uos' type='c:Uos'>
  <x:key name='ships'><x:selector xpath='DataContainer/Ship'/><x:field xpath='@uid'/></x:key>
  <x:keyref name='tows' refer='ships'><x:selector xpath='.//Ship/Tows'/><x:field xpath='@uidRef'/></x:keyref>
</x:element>
<x:complexType name='Fleet'><x:complexContent><x:extension base='c:DataContainer'>
  <x:choice maxOccurs='unbounded'><x:element name='Ship' type='Ship'/><x:element name='Wreck' type='Ship'/></x:choice>
</x:extension></x:complexContent></x:complexType>
<x:complexType name='Ship'><x:sequence>
  <x:element name='Rig' type='Rig'/><x:element name='Tows' type='c:Reference' minOccurs='0'/>
</x:sequence><x:attribute name='uid' type='x:ID'/></x:complexType>
<x:simpleType name='Rig'><x:restriction base='x:string'><x:enumeration value='tall ship'/></x:restriction></x:simpleType>
</x:schema>"
    );
    Project::new().with("common.xsd", common).with("fleet.xsd", own)
}

#[test]
fn an_xsd_gives_a_model() {
    let project = fleet();
    let check = |ship: &str| {
        let data = format!("<Ship uid='s'>{ship}</Ship><Wreck uid='w'><Rig>tall ship</Rig></Wreck>");
        let container = format!("<DataContainer xsi:type='f:Fleet'>{data}</DataContainer>");
        project.write("a.xml", format!("<f:Uos xmlns:f='urn:fleet' {XSI}>{container}</f:Uos>"));
        project.run(&["check", "--format", "json", "--schema", "fleet.xsd", "a.xml"])
    };
    let sound = check("<Rig>tall ship</Rig><Tows uidRef='s'/>");
    assert!(sound.status == 0 && sound.json()["files"][0]["format"] == "domain-xml", "{sound:?}");
    assert_eq!(check("<Tows uidRef='s'/><Rig>tall ship</Rig>").codes(), ["schema/unknown-entity"]);
    assert_eq!(check("<Rig>sloop</Rig>").codes(), ["schema/wrong-type"]);
    assert_eq!(check("<Rig>tall ship</Rig><Tows uidRef='w'/>").codes(), ["schema/wrong-type"]);
}

#[test]
fn an_xsd_that_cannot_be_used_is_refused_at_its_line() {
    let project = fleet().with("a.xml", "<a/>");
    let sound = project.read("fleet.xsd");
    for (old, new, said) in [
        ("<x:element name='Rig' type='Rig'/>", "<x:any/>", ["`any`", "fleet.xsd:11"]),
        ("import namespace='urn:common'", "import namespace='urn:other'", ["urn:other", "fleet.xsd:2"]),
    ] {
        project.write("fleet.xsd", sound.replace(old, new));
        let run = project.run(&["check", "--schema", "fleet.xsd", "a.xml"]);
        assert!(run.status == 2 && said.iter().all(|it| run.stderr.contains(it)), "{run:?}");
    }
}

/// Drops, doubles, moves or changes a tag, an attribute or an element, as the seed has it.
fn mutant(sound: &str, seed: usize) -> String {
    let spans = |pattern| regex_lite::Regex::new(pattern).unwrap().find_iter(sound).map(|it| it.range()).collect();
    let [tags, attributes]: [Vec<_>; 2] = [r"<[A-Z][^>]*>", r#" (uid|id|xsi:type)\w*="[^"]*""#].map(spans);
    let pick = |salt: usize, count: usize| {
        ((seed as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15 + salt as u64 * 0x1234_5678_9ABC_DEF2) >> 33) as usize
            % count
    };
    let (tag, other) = (tags[pick(0, tags.len())].clone(), tags[pick(1, tags.len())].clone());
    let attribute = attributes[pick(2, attributes.len())].clone();
    let name = sound[tag.start + 1..].split([' ', '/', '>']).next().unwrap();
    let close = format!("</{name}>");
    let end = if sound[tag.clone()].ends_with("/>") {
        tag.end
    } else {
        tag.end + sound[tag.end..].find(&close).unwrap() + close.len()
    };
    let element = &sound[tag.start..end];
    let with = |range: std::ops::Range<usize>, new: &str| [&sound[..range.start], new, &sound[range.end..]].concat();
    let after_name = tag.start + 1 + name.len();
    match seed % 9 {
        0 => with(tag.start..end, ""),
        1 => with(end..end, element),
        2 => with(other.start..other.start, element),
        3 if other.start >= end => {
            [&sound[..tag.start], &sound[end..other.start], element, &sound[other.start..]].concat()
        }
        3 | 4 => with(attribute, ""),
        5 => with(attribute.end - 1..attribute.end - 1, [" x", ":", "x"][pick(3, 3)]),
        // XML Schema ignores a space before a date, though xmllint does not, so a date gets none.
        6 if name.ends_with("Date") => with(tag.end..tag.end, "x"),
        6 => with(tag.end..tag.end, ["x", " ", "<Name/>"][pick(3, 3)]),
        7 => with(
            after_name..after_name,
            [" a='1'", " xsi:nil='true'", " xml:lang='en'", " xmlns='urn:x'", " uuid='1'"][pick(3, 5)],
        ),
        _ => with(tag.start..end, &format!("<{name}/>")),
    }
}

#[test]
#[ignore = "needs ../shared and xmllint"]
fn each_mutant_that_xmllint_rejects_is_rejected() {
    let sound = ["sortie", "overhaul"].map(|name| text_of(&format!("../shared/cases/edition3/{name}.xml")));
    let (project, checker) = (Project::new(), Checker::builder().build().unwrap());
    let mutants: Vec<_> = (0..900).map(|seed| (format!("{seed}.xml"), mutant(&sound[seed % 2], seed))).collect();
    mutants.iter().for_each(|(name, text)| project.write(name, text));
    let mut xmllint = Command::new("xmllint");
    xmllint
        .args(["--nonet", "--noout", "--schema"])
        .arg(in_repository("../shared/reference/edition3/Domain_model.xsd"));
    let output = xmllint.args(mutants.iter().map(|(name, _)| name)).current_dir(project.path("")).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    let accepted: Vec<&str> = said.lines().filter_map(|line| line.strip_suffix(" validates")).collect();
    assert!((20..450).contains(&accepted.len()), "{said}");
    for (name, text) in mutants.iter().filter(|(name, _)| !accepted.contains(&name.as_str())) {
        let report = checker.check_bytes(name, text.clone().into_bytes());
        assert!(report.verdict() == Verdict::Failed, "{name} passes:\n{text}");
    }
}
