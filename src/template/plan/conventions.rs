//! What all data of one model has in common: where it keeps classes, dates and identifiers.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::base::error::Error;
use crate::rdl::{ClassId, ReferenceData};
use crate::step::dataset::{Dataset, Id, Instance, Value};
use crate::step::schema::{AttrId, EntityId, Schema};
use crate::template::definition::Model;

/// An attribute, as of one entity.
#[derive(Debug, Clone, Copy)]
pub struct Field {
    pub entity: EntityId,
    pub attr: AttrId,
}

impl Field {
    pub fn find(schema: &Schema, written: &str) -> Option<Self> {
        let (entity, attribute) = written.split_once('.')?;
        let entity = schema.entity(entity)?;
        Some(Self { entity, attr: schema.attribute(entity, attribute)? })
    }

    #[inline(always)]
    pub fn of<'a>(self, dataset: &'a Dataset<'_>, instance: Id) -> Option<Value<'a>> {
        self.read(dataset.instance(instance))
    }

    #[inline(always)]
    pub fn read(self, instance: Instance<'_>) -> Option<Value<'_>> {
        instance.kind().is_a(self.entity).then(|| instance.get(self.attr))?
    }

    /// The values of three fields of one entity.
    #[inline(always)]
    pub fn read_all([one, two, three]: [Self; 3], instance: Instance<'_>) -> [Option<Value<'_>>; 3] {
        if instance.kind().is_a(one.entity) { instance.pick([one.attr, two.attr, three.attr]) } else { [None; 3] }
    }

    #[inline]
    pub fn follow(self, dataset: &Dataset<'_>, instance: Id) -> Option<Id> {
        self.of(dataset, instance)?.reference()
    }
}

/// What the schema lacks is left out. A schema with no place for classes is not PLCS, and has no conventions.
pub struct Conventions {
    pub classes: Vec<ClassHolder>,
    pub classification: Option<Classification>,
    /// Where a classification is nested in what it classifies, the field that leads there.
    pub classified: Option<Field>,
    pub calendar: Calendar,
    pub identifier: Identifier,
    pub stands_for: Vec<Field>,
    pub also_identified: Vec<EntityId>,
    pub also_defined_by: Vec<Field>,
    pub owners: Vec<EntityId>,
    /// Where an identifier refers to its owner, if the template of identifiers does not spell the owner out.
    pub owner_reference: Option<Field>,
    /// An item is a product if it is of one of the first entities, and of none of the second.
    pub products: [Vec<EntityId>; 2],
    pub names: Vec<Field>,
    /// From a number to its unit, and from there to a prefix that is not part of the unit's name.
    pub unit_prefix: Option<[Field; 2]>,
    /// What a rule may write for a part, in either model.
    pub parts: BTreeMap<String, ShortName>,
    /// The words of a class's name that a message leaves out, when it names a part after its class.
    pub unspoken: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ShortName {
    pub template: String,
    pub class: Option<String>,
}

pub struct ClassHolder {
    pub name: Field,
    /// To the library, and then to its URN. Without them the name is an IRI.
    pub library: Option<[Field; 2]>,
}

pub struct Classification {
    pub class: Field,
    pub items: Field,
    /// The entity of codes, and where one has its text.
    pub code: Option<Field>,
    /// A class's name, and an entity that it may be put on.
    pub exempt: Vec<(String, EntityId)>,
}

/// The entities that a class belongs on.
#[derive(Default)]
pub struct Described {
    /// Those that it and its ancestors are named after, the nearest first.
    pub entities: Vec<EntityId>,
    /// Those on which official usage also puts it.
    pub exempt: Vec<EntityId>,
}

impl Classification {
    pub fn described(&self, class: ClassId, schema: &Schema, rdl: &ReferenceData) -> Described {
        let lineage: Vec<&str> = [class].into_iter().chain(rdl.ancestors(class)).map(|class| rdl.name(class)).collect();
        let entity_named = |name: &&str| schema.entity(name).filter(|_| name.starts_with(char::is_uppercase));
        let exempt = self.exempt.iter().filter(|(name, _)| lineage.contains(&name.as_str()));
        Described {
            entities: lineage.iter().filter_map(entity_named).collect(),
            exempt: exempt.map(|(_, on)| *on).collect(),
        }
    }
}

#[derive(Default)]
pub struct Calendar {
    pub date: Option<[Field; 3]>,
    pub time: Option<[Field; 3]>,
    pub offset: Option<[Field; 3]>,
    pub date_time: Option<[Field; 2]>,
    pub zone: Option<Field>,
    pub assigned: Option<Field>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Identifier {
    pub template: String,
    pub by: Vec<String>,
    /// The class of the identifiers that are names, and not codes.
    pub name_class: String,
    /// The parameter that has the texts of the identifier's owner, or else the attribute that refers to that owner.
    pub owner: String,
    /// Of several identifiers, one of these classes is shown.
    pub preferred: Vec<String>,
}

mod written {
    use serde::Deserialize;

    #[derive(Deserialize)]
    #[serde(deny_unknown_fields, rename_all = "kebab-case")]
    pub struct Conventions {
        pub classes: Vec<ClassHolder>,
        pub classification: Option<Classification>,
        pub classified: Option<String>,
        pub calendar: Option<Calendar>,
        pub identifier: super::Identifier,
        pub stands_for: Vec<String>,
        #[serde(default)]
        pub also_identified: Vec<String>,
        #[serde(default)]
        pub owners: Vec<String>,
        #[serde(default)]
        pub also_defined_by: Vec<String>,
        #[serde(default)]
        pub names: Vec<String>,
        pub parts: std::collections::BTreeMap<String, super::ShortName>,
        pub unit_prefix: Option<[String; 2]>,
        pub unspoken: Vec<String>,
        pub products: Products,
    }

    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    pub struct Products {
        pub entities: Vec<String>,
        pub except: Vec<String>,
    }

    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    pub struct ClassHolder {
        pub name: String,
        pub library: Option<[String; 2]>,
    }

    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    pub struct Classification {
        pub class: String,
        pub items: String,
        pub code: String,
        pub exempt: Vec<Exemption>,
    }

    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    pub struct Exemption {
        pub class: String,
        pub on: String,
    }

    #[derive(Deserialize)]
    #[serde(deny_unknown_fields, rename_all = "kebab-case")]
    pub struct Calendar {
        pub date: [String; 3],
        pub time: [String; 3],
        pub offset: [String; 3],
        pub date_time: [String; 2],
        pub zone: String,
        pub assigned: String,
    }
}

fn fields<const N: usize>(schema: &Schema, written: &[String; N]) -> Option<[Field; N]> {
    written.iter().map(|field| Field::find(schema, field)).collect::<Option<Vec<_>>>()?.try_into().ok()
}

impl Conventions {
    pub fn of(model: Model, schema: &Schema) -> Result<Self, Error> {
        let text = match model {
            Model::Ap239 => include_str!("../../../rules/dexlib/conventions.toml"),
            Model::Ap239e3 => include_str!("../../../rules/ap239e3/conventions.toml"),
            Model::Plcslib => include_str!("../../../rules/plcslib/conventions.toml"),
        };
        let written: written::Conventions =
            toml::from_str(text).map_err(|cause| Error::new(format!("the bundled conventions are broken: {cause}")))?;
        let field = |written: &String| Field::find(schema, written);
        let holder = |holder: &written::ClassHolder| {
            let library = match &holder.library {
                Some(path) => Some(fields(schema, path)?),
                None => None,
            };
            Some(ClassHolder { name: field(&holder.name)?, library })
        };
        let classification = |written: written::Classification| {
            let exempt =
                written.exempt.into_iter().filter_map(|exempt| Some((exempt.class, schema.entity(&exempt.on)?)));
            let (class, items) = (field(&written.class)?, field(&written.items)?);
            Some(Classification { class, items, code: field(&written.code), exempt: exempt.collect() })
        };
        let calendar = |written: written::Calendar| Calendar {
            date: fields(schema, &written.date),
            time: fields(schema, &written.time),
            offset: fields(schema, &written.offset),
            date_time: fields(schema, &written.date_time),
            zone: field(&written.zone),
            assigned: field(&written.assigned),
        };
        let classes: Vec<ClassHolder> = written.classes.iter().filter_map(holder).collect();
        let entities = |names: &[String]| names.iter().filter_map(|name| schema.entity(name)).collect();
        Ok(Self {
            unit_prefix: written.unit_prefix.as_ref().and_then(|path| fields(schema, path)),
            owner_reference: field(&written.identifier.owner),
            products: [entities(&written.products.entities), entities(&written.products.except)],
            classification: written.classification.and_then(classification).filter(|_| !classes.is_empty()),
            classified: written.classified.as_ref().and_then(field),
            calendar: written.calendar.map(calendar).filter(|_| !classes.is_empty()).unwrap_or_default(),
            classes,
            identifier: written.identifier,
            parts: written.parts,
            unspoken: written.unspoken,
            stands_for: written.stands_for.iter().filter_map(field).collect(),
            also_identified: entities(&written.also_identified),
            owners: entities(&written.owners),
            also_defined_by: written.also_defined_by.iter().filter_map(field).collect(),
            names: written.names.iter().filter_map(field).collect(),
        })
    }
}
