//! Reads instances: puts the attribute elements, which come in any order, into the order of a Part 21 record.

use std::rc::Rc;

use foldhash::HashMap;
use smallvec::SmallVec;

use super::new_instances::capitalized;
use crate::base::bitset::BitSet;
use crate::base::error::Error;
use crate::base::suggest;
use crate::finding::{Code, Finding, Patch, one_of, quoted};
use crate::step::dataset::{Cell, KindId, Spelling};
use crate::step::forms::xml::{Element, Field, Name, Namespace, Node, Open, Parser, Piece, Records, Stop, notation};
use crate::step::schema::model::{Domain, Named};
use crate::step::schema::{EntityId, Layout, Schema};

/// The XML attributes that the binding itself gives an instance.
const BINDING_ATTRIBUTES: [&str; 8] = ["id", "ref", "href", "proxy", "edo", "path", "pos", "entities"];
/// As the binding names them in its own wrappers.
const SIMPLE_TYPES: [&str; 9] =
    ["string", "long", "integer", "double", "decimal", "boolean", "logical", "hexBinary", "base64Binary"];
const COMPLEX: &str = "complexEntity";
/// The key of values that are read only for the instances nested in them.
const DISCARDED: u32 = u32::MAX;

pub struct Reader<'t, 's> {
    pub parser: Parser<'t>,
    pub records: Records<'t>,
    pub schema: &'s Schema,
    /// By the element's name, or a complex instance's entities.
    plans: HashMap<String, Rc<Plan<'s>>>,
    /// For the name of a reference's element, the entity that it is a slip for. A writer uses the same few throughout.
    pub meant_entities: HashMap<&'t str, Option<&'s str>>,
}

/// How to read the instances of one entity. An unknown entity has no attributes, and keeps all that it is given.
struct Plan<'s> {
    name: String,
    spelling: Spelling,
    kind: KindId,
    attributes: Option<Vec<Planned<'s>>>,
}

struct Planned<'s> {
    /// As first declared, and as renamed.
    names: [&'s str; 2],
    domain: Domain<'s>,
    is_derived: bool,
}

/// Where a value goes, and what it should be.
#[derive(Clone, Copy)]
pub struct Target<'a, 's> {
    pub holder: &'a Open,
    pub key: u32,
    pub domain: Option<Domain<'s>>,
}

/// What is known of an instance while its attributes are read.
struct Progress<'a, 's> {
    open: Open,
    plan: &'a Plan<'s>,
    given: SmallVec<[bool; 16]>,
    /// The attributes that an unknown name may have been meant as.
    excused: Vec<usize>,
}

impl<'t, 's> Reader<'t, 's> {
    pub fn new(parser: Parser<'t>, schema: &'s Schema) -> Self {
        Self {
            records: Records::for_text(parser.source),
            parser,
            schema,
            plans: HashMap::default(),
            meant_entities: HashMap::default(),
        }
    }

    /// Reads the content of a `uos`.
    pub fn unit(&mut self) -> Result<(), Stop> {
        while let Some(node) = self.parser.next_significant()? {
            match node {
                Node::Element(element) if matches!(element.name.local, "header" | "iso_10303_28_header") => {
                    self.parser.skip()?
                }
                Node::Element(element) if element.attribute(Namespace::NONE, "ref").is_some() => self.parser.skip()?,
                // The binding's XML schema lets a wrapped value stand here. It is no instance, and nothing refers to it.
                Node::Element(element) if self.is_wrapper(element.name.local) => self.parser.skip()?,
                Node::Element(element) => drop(self.instance(&element, None)?),
                Node::Text(text) => {
                    let message = format!("the text {} stands between instances", quoted(&text.text));
                    self.records.report(None, Finding::new(Code::InvalidSyntax, text.span, message).help("remove it"));
                }
            }
        }
        Ok(())
    }

    fn is_wrapper(&self, element: &str) -> bool {
        let is_type = |name| matches!(self.schema.named(name), Some(Named::Type(_))) || SIMPLE_TYPES.contains(&name);
        element.strip_suffix("-wrapper").is_some_and(is_type)
    }

    pub fn instance(&mut self, element: &Element<'t>, outer: Option<&Open>) -> Result<Open, Stop> {
        let plan = self.plan(element)?;
        let id = element.attribute(Namespace::NONE, "id").map(|id| id.trimmed(self.parser.source));
        let open = self.records.open(element, ("id", id), outer)?;
        let attributes = plan.attributes.as_deref().unwrap_or_default();
        let given = SmallVec::from_elem(false, attributes.len());
        let mut progress = Progress { open, plan: &plan, given, excused: Vec::new() };
        for attribute in &element.attributes {
            if attribute.name.namespace == Namespace::NONE && !BINDING_ATTRIBUTES.contains(&attribute.name.local) {
                let (key, domain) = self.place(attribute.name, &mut progress);
                self.text_value(attribute.value.trimmed(self.parser.source), Target { holder: &open, key, domain });
            }
        }
        self.attribute_elements(&mut progress, element.name.local == COMPLEX)?;
        for position in progress.excused {
            if !std::mem::replace(&mut progress.given[position], true) {
                self.records.add(position as u32, Piece::Cell(Cell::faulty(open.start)));
            }
        }
        let kind =
            if open.is_duplicate { self.records.kinds().intern(plan.spelling.clone(), true)? } else { plan.kind };
        let known = attributes.iter().zip(0..).map(|(planned, key)| Field {
            key,
            is_gathered: false,
            is_derived: planned.is_derived,
        });
        let unknown =
            plan.attributes.is_none().then_some(Field { key: DISCARDED, is_gathered: true, is_derived: false });
        self.records.close(&open, kind, known.chain(unknown))?;
        Ok(open)
    }

    /// A complex instance groups its attributes by entity, in `Entity-value` elements.
    fn attribute_elements(&mut self, progress: &mut Progress<'_, 's>, is_complex: bool) -> Result<(), Stop> {
        let open = progress.open;
        while let Some(node) = self.parser.next_significant()? {
            match node {
                Node::Element(part) if is_complex && part.name.local.ends_with("-value") => {
                    self.attribute_elements(progress, false)?
                }
                Node::Element(element) => {
                    let (key, domain) = self.place(element.name, progress);
                    self.value(&element, Target { holder: &open, key, domain })?;
                }
                Node::Text(_) if progress.plan.attributes.is_none() => {}
                Node::Text(text) => {
                    let message = format!("{} holds the text {}", progress.plan.name, quoted(&text.text));
                    let finding = Finding::new(Code::WrongType, text.span, message);
                    self.records.report(Some(&open), finding.help("put each value in the element of its attribute"));
                }
            }
        }
        Ok(())
    }

    /// The key and type of the attribute that a name stands for. An unknown or repeated one is reported.
    fn place(&mut self, name: Name<'_>, progress: &mut Progress<'_, 's>) -> (u32, Option<Domain<'s>>) {
        let Plan { name: entity, attributes: Some(attributes), .. } = progress.plan else { return (DISCARDED, None) };
        let is_named =
            |position: &usize| attributes[*position].names.iter().any(|known| known.eq_ignore_ascii_case(name.local));
        let mut namesakes = (0..attributes.len()).filter(is_named);
        // Two supertypes may each have an attribute of one name.
        if let Some(position) = namesakes.clone().find(|position| !progress.given[*position]) {
            progress.given[position] = true;
            return (position as u32, Some(attributes[position].domain));
        }
        let finding = if namesakes.next().is_some() {
            Finding::new(Code::AttributeCount, name.span, format!("{entity} has its {} twice", name.local))
                .help("remove one; the members of a list all go in one element")
        } else {
            let names = || attributes.iter().map(|planned| planned.names[1]).enumerate();
            let nearest = suggest::nearest_by(name.local, names(), |(_, known)| known);
            progress.excused.extend(nearest.map(|(position, _)| position));
            let help = match nearest {
                Some((_, known)) => format!("did you mean {}?", capitalized(known)),
                None if attributes.is_empty() => "remove it: the entity has no attributes".to_owned(),
                None => format!("it may have {}", one_of(names().map(|(_, known)| capitalized(known)))),
            };
            let meant =
                nearest.filter(|(position, known)| !progress.given[*position] && suggest::is_slip(name.local, known));
            let rename =
                |(_, known)| (notation::XML.rewrite)(self.parser.source, name.local_span(), &capitalized(known));
            Finding::new(Code::UnknownEntity, name.span, format!("{entity} has no attribute {}", quoted(name.local)))
                .help(help)
                .patch(meant.map(|meant| Patch::guessed([rename(meant)])))
        };
        self.records.report(Some(&progress.open), finding.aspect(name.local));
        (DISCARDED, None)
    }

    fn plan(&mut self, element: &Element<'t>) -> Result<Rc<Plan<'s>>, Error> {
        let listed = element.attribute(Namespace::NONE, "entities").filter(|_| element.name.local == COMPLEX);
        let named = listed.or_else(|| element.attribute(Namespace::XSI, "type"));
        let name = named.map_or(element.name.local, |named| named.text.trim());
        if let Some(plan) = self.plans.get(name) {
            return Ok(Rc::clone(plan));
        }
        let (spelling, layout) = self.spelling(name);
        let schema = self.schema;
        let planned = |layout: &Layout| {
            let attributes = layout.slots.iter().map(|slot| {
                let in_force = schema.first_declaration(slot);
                let names = [schema.attribute_name(slot.attr), in_force.name.as_str()];
                Planned { names, domain: schema.domain(&in_force.ty), is_derived: schema.is_derived(slot) }
            });
            attributes.collect()
        };
        let plan = Rc::new(Plan {
            name: layout.as_ref().map_or(name, |layout| &layout.name).to_owned(),
            kind: self.records.kinds().intern(spelling.clone(), false)?,
            spelling,
            attributes: layout.as_ref().map(planned),
        });
        self.plans.insert(name.to_owned(), Rc::clone(&plan));
        Ok(plan)
    }

    /// A complex instance lists its leaves, with spaces or hyphens. Part 21 lists all its entities, by name.
    fn spelling(&self, written: &str) -> (Spelling, Option<Layout>) {
        let schema = self.schema;
        let names =
            || written.split([' ', '-']).filter(|name| !name.is_empty()).filter_map(|name| name.rsplit(':').next());
        if let Some(unknown) = names().find(|name| schema.entity(name).is_none()) {
            // Read as what it surely means, the instance can be mended by a change of its name alone.
            let nearest = suggest::nearest_by(written, schema.entities(), |entity| schema.entity_name(*entity));
            let meant = nearest.filter(|entity| suggest::is_slip(written, schema.entity_name(*entity)));
            let name = if written.contains('-') { written } else { unknown };
            return (Spelling::Simple(name.into()), meant.map(|entity| schema.layout(entity)));
        }
        match names().filter_map(|name| schema.entity(name)).collect::<Vec<_>>().as_slice() {
            [] => (Spelling::Simple(COMPLEX.into()), None),
            [only] => (Spelling::Simple(schema.entity_name(*only).into()), Some(schema.layout(*only))),
            leaves => {
                let all: BitSet =
                    leaves.iter().flat_map(|leaf| &schema[*leaf].lineage).map(|part| part.0 as usize).collect();
                let mut parts: Vec<EntityId> = all.iter().map(|part| EntityId(part as u32)).collect();
                parts.sort_by_cached_key(|part| schema.entity_name(*part).to_ascii_uppercase());
                let spelled = parts
                    .iter()
                    .map(|part| (schema.entity_name(*part).into(), schema.stored_attributes(*part).count()));
                (Spelling::Complex(spelled.collect()), Some(schema.complex_layout(&parts)))
            }
        }
    }
}
