//! Writes `rules/plcslib/model.txt` from a table of the XML schema's types, and holds the file against that table.

use foldhash::HashMap;

const RENEW: &str = "PLCS_RENEW=1 cargo test --lib forms::domain -- --ignored";

/// What the table does not give. The targets of references are inferred from AP239 and the templates.
const HEAD: &str = "version 1
title PLCSlib;
prefix plcs;
loose;
container PlcsDataContainer;
in http://standards.iso.org/iso/ts/10303/-3000/-ed-1/tech/xml-schema/common;
root Uos Uos;
in http://docs.oasis-open.org/plcs/ns/plcslib/v1.0/data/plcs/plcs-psm/xml-schema/plcs-psm;
root PlcsDataContainer PlcsDataContainer;
targets Activity ChosenMethod ActivityMethod;
targets ActivityAssignment AssignedActivity Activity;
targets ActivityRelationship Related Activity;
targets LocationAssignment AssignedLocation Location;
targets StateAssertion AssertedState State;
targets StateAssertion ConformanceState StateDefinition;
targets StateAssignment AssignedState State;
";

#[derive(Default)]
struct Row<'a> {
    supertype: &'a str,
    /// Name, place, type, least and most.
    members: Vec<[&'a str; 5]>,
}

struct Table<'a>(HashMap<&'a str, Row<'a>>);

impl<'a> Table<'a> {
    fn parse(text: &'a str) -> Self {
        let mut rows: HashMap<&str, Row<'_>> = HashMap::default();
        for line in text.lines().skip(1) {
            let [name, supertype, member @ ..]: [&str; 7] = line.split('\t').collect::<Vec<_>>().try_into().unwrap();
            let row = rows.entry(name).or_insert(Row { supertype, members: Vec::new() });
            row.members.extend(Some(member).filter(|member| !member[0].is_empty()));
        }
        Self(rows)
    }

    /// From the root down to the type.
    fn lineage(&self, name: &'a str) -> Vec<&'a str> {
        let upwards =
            std::iter::successors(Some(name), |name| Some(self.0[name].supertype).filter(|it| !it.is_empty()));
        upwards.collect::<Vec<_>>().into_iter().rev().collect()
    }

    fn members(&self, name: &str, words: &mut Vec<String>) {
        for &[name, place, ty, min, max] in &self.0[name].members {
            let mark = HashMap::from_iter([("element", ""), ("attribute", "@"), ("text", "=")])[place];
            let bounds = match (min, max) {
                ("1", "1") => String::new(),
                // The XSD lets a classification leave out its class, but then it says nothing.
                ("0", "1") if name == "classRef" => String::new(),
                ("0", "1") => "?".into(),
                ("0", "*") => "*".into(),
                ("1", "*") => "+".into(),
                _ => format!("{{{min},{max}}}"),
            };
            let content = match ty {
                _ if ty == "Reference" || place == "attribute" && name.ends_with("Ref") => ":ref".into(),
                _ if ty == name => String::new(),
                _ if ty.contains('.') => "(".into(),
                _ => format!(":{}", ty.trim_start_matches("xsd:")),
            };
            words.push(format!("{mark}{name}{bounds}{content}"));
            if content == "(" {
                self.members(ty, words);
                words.push(")".into());
            }
        }
    }

    fn declaration(&self, lineage: &[&str]) -> String {
        let (name, supertypes) = lineage.split_last().unwrap();
        let sort = if ["BaseObject", "LocalizedString"].contains(&lineage[0]) { "object" } else { "frame" };
        let mut words = Vec::new();
        self.members(name, &mut words);
        let head =
            supertypes.last().map_or(format!("{sort} {name}"), |supertype| format!("{sort} {name} < {supertype}"));
        super::xsd::declaration(head, words)
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_built_in_model_has_the_facts_of_the_xml_schema() {
    let text = std::fs::read_to_string("../shared/reference/plcslib-psm.tsv").unwrap();
    let table = Table::parse(&text);
    let mut lineages: Vec<_> =
        table.0.keys().filter(|name| !name.contains('.')).map(|name| table.lineage(name)).collect();
    lineages.sort();
    let facts = lineages.iter().fold(HEAD.to_owned(), |facts, lineage| facts + &table.declaration(lineage));
    let path = "rules/plcslib/model.txt";
    if std::env::var_os("PLCS_RENEW").is_some() {
        std::fs::write(path, &facts).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == facts, "{path} is stale: run `{RENEW}`");
}
