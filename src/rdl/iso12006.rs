//! Reads libraries in the ISO 12006-3 model, from a Part 21 file, and restates them in OWL.

use foldhash::HashMap;
use oxigraph::model::{Literal, NamedNode, NamedNodeRef, Term, Triple};

use super::iri;
use super::refusal::refusal;
use crate::base::error::Error;
use crate::finding::{Code, Finding, quoted};
use crate::source::Source;
use crate::step::dataset::{Data, Dataset, Id, Value};
use crate::step::forms::{Reading, part21};

// The places of attributes in their records, from 0.
const DESCRIPTIONS: usize = 3;
const NAMES: usize = 4;
const RELATING: usize = 7;
const RELATED: usize = 8;
const TEXT_LANGUAGE: usize = 0;
const TEXT: usize = 2;
const LANGUAGE_CODE: usize = 4;

/// The "language" of the names that data sets use.
const URN_LANGUAGE: &str = "urn";
/// The other "languages" that hold addresses, not words.
const ADDRESS_LANGUAGES: [&str; 3] = [URN_LANGUAGE, "uri", "url"];

pub fn read(source: &Source) -> Result<Vec<Triple>, Error> {
    let Reading { dataset, findings, .. } = part21::read(source)?;
    let mut dictionary = Dictionary { dataset: &dataset, triples: Vec::new() };
    let dangling = || dictionary.first_dangling();
    if let Some(fault) = findings.first(|it| it.is_error()).or_else(dangling) {
        return Err(refusal(source, fault));
    }
    let classes = dictionary.declare_classes().map_err(|fault| refusal(source, *fault))?;
    if classes.is_empty() {
        return Err(Error::new("this Part 21 file holds no library of the ISO 12006-3 model")
            .with_help("a library is an XTDACTOR that acts upon XTDSUBJECTs, each with a name in the language 'urn'"));
    }
    for relation in instances_of(&dataset, "XTDRELSPECIALIZES") {
        let iris_in = |place| references(&dataset, relation, place).flat_map(|id| classes.get(&id)).flatten();
        for parent in iris_in(RELATING) {
            iris_in(RELATED).for_each(|child| dictionary.state(child, iri::SUBCLASS_OF, parent.clone()));
        }
    }
    Ok(dictionary.triples)
}

fn is(dataset: &Dataset<'_>, id: Id, entity: &str) -> bool {
    dataset.kind(id).name().eq_ignore_ascii_case(entity)
}

fn instances_of(dataset: &Dataset<'_>, entity: &str) -> impl Iterator<Item = Id> {
    dataset.ids().filter(move |id| is(dataset, *id, entity))
}

fn references(dataset: &Dataset<'_>, id: Id, place: usize) -> impl Iterator<Item = Id> {
    dataset.values(id).nth(place).into_iter().flat_map(Value::members).filter_map(Value::reference)
}

/// The language and the text of a name or a description.
fn wording<'d>(dataset: &'d Dataset<'_>, id: Id) -> Option<(&'d str, &'d str)> {
    let text_at = |id, place| dataset.values(id).nth(place).and_then(Value::scalar_text);
    let language = references(dataset, id, TEXT_LANGUAGE).next()?;
    Some((text_at(language, LANGUAGE_CODE).unwrap_or_default(), text_at(id, TEXT)?.trim()))
}

fn urn_name<'d>(dataset: &'d Dataset<'_>, id: Id) -> Option<&'d str> {
    let names = references(dataset, id, NAMES).filter(|name| !is(dataset, *name, "XTDSHORTNAME"));
    let mut wordings = names.filter_map(|name| wording(dataset, name));
    wordings.find(|(language, _)| language.eq_ignore_ascii_case(URN_LANGUAGE)).map(|(_, text)| text)
}

struct Dictionary<'d> {
    dataset: &'d Dataset<'d>,
    triples: Vec<Triple>,
}

impl Dictionary<'_> {
    fn state(&mut self, subject: &NamedNode, predicate: NamedNodeRef<'_>, object: impl Into<Term>) {
        self.triples.push(Triple::new(subject.clone(), predicate, object));
    }

    /// Such a reference would silently drop a class or its parent.
    fn first_dangling(&self) -> Option<Finding> {
        let dataset = self.dataset;
        let relations = instances_of(dataset, "XTDRELACTSUPON").chain(instances_of(dataset, "XTDRELSPECIALIZES"));
        let mut values = relations.flat_map(|id| dataset.values(id).skip(RELATING)).flat_map(Value::members);
        let dangling = values.find(|value| matches!(value.data(), Data::Dangling))?;
        Some(Finding::new(Code::DanglingReference, dangling.span(), "this reference is to nothing"))
    }

    /// Returns the IRIs of each class: one for each library that has it.
    fn declare_classes(&mut self) -> Result<HashMap<Id, Vec<NamedNode>>, Box<Finding>> {
        let dataset = self.dataset;
        let mut classes: HashMap<Id, Vec<NamedNode>> = HashMap::default();
        for relation in instances_of(dataset, "XTDRELACTSUPON") {
            let Some(actor) = references(dataset, relation, RELATING).find(|id| is(dataset, *id, "XTDACTOR")) else {
                continue;
            };
            let Some(urn) = urn_name(dataset, actor).map(iri::as_namespace) else { continue };
            let invalid = |_| Finding::new(Code::WrongType, dataset.head(actor), format!("{} is no URN", quoted(urn)));
            self.state(&NamedNode::new(urn).map_err(invalid)?, iri::TYPE, iri::ONTOLOGY);
            let is_class = |id: &Id| is(dataset, *id, "XTDSUBJECT") || is(dataset, *id, "XTDUNIT");
            for member in references(dataset, relation, RELATED).filter(is_class) {
                let Some(name) = urn_name(dataset, member) else { continue };
                let class = NamedNode::new(format!("{urn}#{}", iri::escaped(name))).map_err(invalid)?;
                self.describe(&class, member);
                classes.entry(member).or_default().push(class);
            }
        }
        Ok(classes)
    }

    fn describe(&mut self, class: &NamedNode, id: Id) {
        let dataset = self.dataset;
        self.state(class, iri::TYPE, iri::CLASS);
        for (place, predicate) in [(NAMES, iri::LABEL), (DESCRIPTIONS, iri::COMMENT)] {
            let wordings = references(dataset, id, place).filter_map(|text| wording(dataset, text));
            for (language, text) in wordings.filter(|(language, _)| !ADDRESS_LANGUAGES.contains(language)) {
                self.state(
                    class,
                    predicate,
                    Literal::new_language_tagged_literal(text, language).unwrap_or_else(|_| text.into()),
                );
            }
        }
    }
}
