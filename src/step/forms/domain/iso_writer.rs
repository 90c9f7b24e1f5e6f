//! Writes `rules/ap239e3/model.txt` from ISO's XSD and EXPRESS, and holds the file against them.

use std::collections::{BTreeMap, BTreeSet};

use super::model::{Content, Member, Model, Role, Type};
use super::xsd;

const RENEW: &str = "PLCS_RENEW=1 cargo test --lib forms::domain -- --ignored";

/// The attributes of the XML whose names differ in the EXPRESS.
const RENAMED: [(&str, &str); 2] = [("idRoleRef", "Role"), ("idContextRef", "IdentificationContext")];

/// The declarations of the EXPRESS that say what a reference may point at, by their names in lower case.
#[derive(Default)]
struct Express {
    supertypes: BTreeMap<String, Vec<String>>,
    attributes: BTreeMap<(String, String), String>,
    selects: BTreeMap<String, Vec<String>>,
}

impl Express {
    fn read(text: &str) -> Self {
        use crate::step::schema::syntax::{Name, OriginDecl, TypeBody};
        let lower = |name: &Name<'_>| name.text.to_lowercase();
        let mut express = Self::default();
        for schema in crate::step::schema::parse_express(text).unwrap() {
            for ty in &schema.types {
                let names = match &ty.body {
                    TypeBody::Select(choices) => choices.names.iter().chain(&choices.based_on).map(lower).collect(),
                    TypeBody::Plain(plain) => plain.name().iter().map(lower).collect(),
                    TypeBody::Enumeration(_) => Vec::new(),
                };
                express.selects.insert(lower(&ty.name), names);
            }
            for entity in &schema.entities {
                express.supertypes.insert(lower(&entity.name), entity.supertypes.iter().map(lower).collect());
                for attribute in entity.attributes.iter().filter(|it| matches!(it.origin, OriginDecl::Explicit)) {
                    let key = (lower(&entity.name), lower(&attribute.name.name));
                    express.attributes.extend(attribute.ty.name().map(|ty| (key, lower(&ty))));
                }
            }
        }
        express
    }

    /// The name, and all that the map leads to from it, the nearest first.
    fn reach(map: &BTreeMap<String, Vec<String>>, name: &str) -> Vec<String> {
        let (mut found, mut next) = (vec![name.to_lowercase()], 0);
        while let Some(name) = found.get(next) {
            let new: Vec<String> =
                map.get(name).into_iter().flatten().filter(|it| !found.contains(it)).cloned().collect();
            found.extend(new);
            next += 1;
        }
        found
    }

    fn type_of(&self, entity: &str, attribute: &str) -> Option<&String> {
        let attribute = RENAMED.iter().find(|(xml, _)| *xml == attribute).map_or(attribute, |(_, own)| own);
        Self::reach(&self.supertypes, entity)
            .into_iter()
            .find_map(|it| self.attributes.get(&(it, attribute.to_lowercase())))
    }
}

fn refers(model: &Model, member: &Member) -> bool {
    member.content == Content::Reference
        || model.wrapper(member).is_some_and(|wrapper| wrapper.members.iter().any(|it| refers(model, it)))
}

fn targets(model: &Model, express: &Express) -> String {
    let objects = || model.types.iter().filter(|ty| ty.role == Role::Object);
    let ancestors: Vec<_> = objects().map(|ty| (ty, Express::reach(&express.supertypes, ty.name))).collect();
    let mut text = String::new();
    for ty in objects() {
        for (position, member) in ty.members.iter().enumerate().filter(|(_, it)| it.slot.is_some() && refers(model, it))
        {
            let inherited = || express.type_of(model.types[ty.supertype?].name, member.name);
            let Some(wanted) = express.type_of(ty.name, member.name) else {
                // The XSD has a few members that the EXPRESS lacks. Such a reference may point at anything.
                continue;
            };
            if position < ty.inherited && inherited() == Some(wanted) {
                continue;
            }
            let wanted: BTreeSet<String> = Express::reach(&express.selects, wanted).into_iter().collect();
            let fits = ancestors.iter().filter(|(_, names)| names.iter().any(|name| wanted.contains(name)));
            let allowed: BTreeMap<usize, &Type> = fits.map(|(ty, _)| (ty.index, *ty)).collect();
            let topmost = allowed.values().filter(|ty| ty.supertype.is_none_or(|it| !allowed.contains_key(&it)));
            if !allowed.is_empty() {
                text +=
                    &xsd::declaration(format!("targets {} {}", ty.name, member.name), topmost.map(|ty| ty.name.into()));
            }
        }
    }
    text
}

#[test]
#[ignore = "needs ../shared"]
fn the_built_in_model_has_the_facts_of_the_xsd_and_the_express() {
    let read = |name| std::fs::read_to_string(format!("../shared/reference/edition3/{name}")).unwrap();
    let types = xsd::facts("AP239 edition 3", &[&xsd::Node::parse(&read("Domain_model.xsd"), 0).unwrap()]).unwrap();
    // The XSD forgets these two in the container, where AP242 has them.
    let container = "frame AP239DataContainer < DataContainer [*";
    assert!(types.contains(container) && types.contains(super::AP239E3_NAMESPACE));
    let types = types.replace(container, &format!("{container} ~Organization* ~Person*\n   "));
    let model = Model::parse(types.clone().leak()).unwrap();
    model.try_schema().unwrap();
    let facts = types + &targets(&model, &Express::read(&read("Domain_model.exp")));
    let path = "rules/ap239e3/model.txt";
    if std::env::var_os("PLCS_RENEW").is_some() {
        std::fs::write(path, &facts).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == facts, "{path} is stale: run `{RENEW}`");
}
