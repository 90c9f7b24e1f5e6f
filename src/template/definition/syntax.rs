//! The parts of a definition, as they are written.

use typed_index_collections::TiVec;

use super::kinds::{FieldId, RecordKind};
use super::rule::Path;
use super::rule::{Rule, Step};
use super::word::Word;
use crate::base::text::{FileId, TextError};
use crate::step::forms::{Form, domain};
use crate::template::ids::ParameterId;

/// The data model that a template's path is written in.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Model {
    #[default]
    Ap239,
    Plcslib,
    Ap239e3,
}

impl Model {
    /// Whether its data is XML in which an assignment nests in what it is assigned to.
    pub fn is_nested(self) -> bool {
        self != Self::Ap239
    }

    /// The types of its XML, if it is nested. They are parsed when they are first asked for.
    pub fn domain(self) -> Option<&'static domain::Model> {
        match self {
            Self::Ap239 => None,
            Self::Plcslib => Some(domain::plcslib()),
            Self::Ap239e3 => Some(domain::ap239e3()),
        }
    }

    /// The model of the data of a format, by the name that [`Form::name`] gives.
    pub fn of_format(format: &str) -> Self {
        let nested = [(Form::PlcslibXml, Self::Plcslib), (Form::Ap239e3Xml, Self::Ap239e3)];
        nested.into_iter().find(|(form, _)| form.name() == format).map_or(Self::Ap239, |(_, model)| model)
    }

    /// What a message calls the files of this model.
    pub fn forms(self) -> &'static str {
        match self {
            Self::Ap239 => "Part 21 and Part 28",
            Self::Plcslib => "PLCSlib XML",
            Self::Ap239e3 => "AP239 edition 3 XML",
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum TemplateKind {
    /// A building block of other templates. Only with a marker is it looked for on its own, and then only its classes count.
    #[default]
    Base,
    /// What records refer to. A repeated key is a redundant instance.
    Supporting,
    /// A business record. A repeated key is an error.
    Record,
}

#[derive(Debug, Clone, Default)]
pub struct Definition {
    pub name: Word,
    /// The last of the files that define or tighten it.
    pub latest_file: FileId,
    pub about: Option<String>,
    pub inferred: Vec<String>,
    /// The heading under which it is listed.
    pub topic: Option<String>,
    /// Other words by which a person may look for it.
    pub keywords: Vec<String>,
    pub model: Model,
    pub kind: TemplateKind,
    /// The kind that its records are of in every form. A business record with none is a kind of its own.
    pub record_kind: Option<&'static RecordKind>,
    pub fields: Vec<FieldClause>,
    /// What a person calls an instance: `product usage`.
    pub noun: Option<String>,
    pub named_by: Option<Word>,
    /// Equal calls make one set of instances.
    pub is_shared: bool,
    /// Too little is known of it to call data faulty: its records are counted and listed, and not held to it.
    pub is_provisional: bool,
    pub markers: Vec<Marker>,
    /// Subtypes of its first entity that are never its records.
    pub excluded: Vec<Word>,
    /// The templates that are not applied where this one is: those that it extends or overrides.
    pub shadows: Vec<Word>,
    pub parameters: TiVec<ParameterId, Parameter>,
    pub references: Vec<Word>,
    pub keys: Vec<Key>,
    pub checks: Vec<Call>,
    pub rules: Vec<Rule>,
    pub path: Vec<Statement>,
}

impl Definition {
    pub fn parameter(&self, name: &str) -> Option<ParameterId> {
        self.parameters.position(|parameter| parameter.name.text == name)
    }

    pub fn parameter_names(&self) -> impl Iterator<Item = &str> {
        self.parameters.iter().map(|parameter| parameter.name.text.as_str())
    }

    pub fn known_parameter(&self, name: &Word) -> Result<ParameterId, TextError> {
        let what = || format!("parameter of {} named", self.name.text);
        self.parameter(&name.text).ok_or_else(|| name.unknown(&what(), self.parameter_names()))
    }

    /// The parameter that some steps of a rule's path begin with, and how many its name takes: `ids.role` takes two.
    pub fn leading_parameter(&self, steps: &[Step]) -> Option<(ParameterId, usize)> {
        let plain = steps.iter().take_while(|step| step.classes.is_none());
        let names: Vec<&str> = plain.map(|step| step.name.text.as_str()).collect();
        (1..=names.len()).rev().find_map(|count| Some((self.parameter(&names[..count].join("."))?, count)))
    }

    /// Whether it is a business record whose faults are errors.
    pub fn is_enforced_record(&self) -> bool {
        self.kind == TemplateKind::Record && !self.is_provisional
    }

    pub fn noun(&self) -> &str {
        self.noun.as_deref().unwrap_or(&self.name.text)
    }
}

#[derive(Debug, Clone, Default)]
pub enum Type {
    #[default]
    Text,
    Integer,
    Real,
    Boolean,
    /// Text of the form `YYYY-MM-DDThh:mm:ssZ`.
    DateTime,
    Enumeration(Vec<Word>),
    /// A number that is written inside the name of this type.
    Number(Word),
    /// With the parameter that names its library.
    Class(Option<Word>),
    Library,
    /// The name of a subtype that an instance of the path is made as.
    Subtype,
    /// An instance of one of these, the preferred first. With none, of any that the schema allows there.
    Entity(Vec<Word>),
}

#[derive(Debug, Clone, Default)]
pub struct Parameter {
    pub name: Word,
    pub kind: Type,
    pub default: Option<Word>,
    /// The parameter whose value is the default.
    pub default_from: Option<Word>,
    /// The class must be, for each of these lists, one of its classes or a subclass.
    pub restrictions: Vec<Vec<Word>>,
    /// Entities that the template allows here although the schema does not.
    pub conflicting: Vec<Word>,
    /// Subtypes of its entities that will not do.
    pub excluded: Vec<Word>,
    pub is_optional: bool,
    /// Must be in the data even where the path calls its part optional.
    pub is_required: bool,
    /// Takes several instances.
    pub is_many: bool,
    /// `'/NULL'` will not do.
    pub is_known: bool,
    /// Free text that is stored as a class, and is never a finding.
    pub is_free: bool,
    /// Its part may occur only once.
    pub is_single: bool,
    /// Every part of its shape must fit it, or else another parameter.
    pub is_closed: bool,
    /// Its part has no class. One that has stands in only where there is no other.
    pub is_unclassified: bool,
    pub is_inferred: bool,
    /// A rule pack has added it to another template, with `tighten` or `extends`.
    pub is_added: bool,
    pub called: Option<String>,
    pub about: Option<String>,
    pub example: Option<String>,
}

impl Parameter {
    /// The name in a finding: `ids` for `ids.role`.
    pub fn property(&self) -> &str {
        self.name.text.split('.').next().unwrap_or_default()
    }

    /// A later release may add such a parameter to a bundled template, so no pack may depend on its absence.
    pub fn is_extra(&self) -> bool {
        self.is_optional && self.is_inferred
    }

    /// A call must give it.
    pub fn is_mandatory(&self) -> bool {
        !self.is_optional && self.default.is_none() && self.default_from.is_none()
    }
}

/// A parameter or a fixed class that marks an instance as a template's.
#[derive(Debug, Clone)]
pub struct Marker {
    pub name: Word,
    /// The parameter's restrictions as they stood in the block that set the marker. A later restriction makes a record
    /// faulty, and must not make it another template's.
    pub restrictions: Vec<Vec<Word>>,
    /// `enforce` takes it away.
    pub is_provisional: bool,
}

#[derive(Debug, Clone)]
pub struct Key {
    pub name: Word,
    pub parameters: Vec<Word>,
    /// The name in the clause that first declares it. Keys with one origin are one key, even in two models.
    pub origin: Word,
}

/// `field NAME: PLACE or PLACE`.
#[derive(Debug, Clone)]
pub struct FieldClause {
    pub name: Word,
    pub field: FieldId,
    /// Each is the path to a value, and for an amount also the path to its unit.
    pub places: Vec<(Path, Option<Path>)>,
}

impl FieldClause {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.places.iter().flat_map(|(value, unit)| [value].into_iter().chain(unit))
    }
}

/// How a fixed value counts when a data set is matched against the path.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Strictness {
    /// Another class is a fault.
    Required,
    /// With another class, the assignment is some other part, and not a faulty one.
    Only,
    /// It is written, and any is read.
    Preferred,
}

/// A value in a path: `'text'`, `@parameter` or `^instance`.
#[derive(Debug, Clone)]
pub enum Operand {
    Fixed(Word, Strictness),
    Parameter(Word),
    Instance(Word),
}

impl Operand {
    pub fn word(&self) -> &Word {
        match self {
            Self::Fixed(word, _) | Self::Parameter(word) | Self::Instance(word) => word,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Call {
    pub name: Word,
    pub arguments: Vec<(Word, Operand)>,
    /// `...`: each other parameter gets the caller's parameter of the same name, if there is one.
    pub passes_rest: bool,
}

/// The word before a call or an entity: none, `optional` or `or`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    Plain,
    /// Written by a call, but data need not have it.
    Optional,
    /// Accepted in data in place of the call before it, and never written.
    Alternative,
}

/// The instance whose attribute a statement sets.
#[derive(Debug, Clone)]
pub enum Holder {
    Named(Word),
    /// The latest instance of this entity.
    Latest(Word),
}

/// What `%^name = …%` gives a name to.
#[derive(Debug, Clone)]
pub enum InstanceSource {
    Entity(Word),
    Parameter(Word),
    Named(Word),
    Reference { template: Word, name: Word },
}

#[derive(Debug, Clone)]
pub enum Statement {
    Make(Word, Manner),
    Bind(Word, InstanceSource),
    /// Of the attribute's names, the first that the schema has counts.
    Set {
        holder: Holder,
        names: Vec<Word>,
        value: Operand,
    },
    Call(Call, Manner),
    /// `^name is @parameter`.
    Subtype(Word, Operand),
}
