//! Walks the elements of a PLCSlib file against the model. Its depth is bounded by the parser's nesting limit.

mod recovery;

use smallvec::SmallVec;

use super::faults::{self, Guess};
use super::model::{Content, MODEL, Member, Role, Type, WrittenAs};
use super::root;
use super::simple::{Fault, Simple};
use crate::finding::Finding;
use crate::step::dataset::{Cell, KindId, Scalar, Spelling};
use crate::step::forms::xml::{Element, Field, Name, Namespace, Node, Open, Parser, Piece, Records, Stop, Text};

const PARENT_SLOT: u32 = 0;

pub fn document<'t>(parser: Parser<'t>, root: &Element<'t>) -> Result<Records<'t>, Stop> {
    let named = |name| MODEL.named(name).expect("the built-in PLCSlib model has its frame types");
    let kinds = vec![None; MODEL.types.len()];
    let mut walk = Walk { records: Records::for_text(parser.source), parser, kinds, reference: named("Reference") };
    walk.content(root, named(root.name.local), Scope::default())?;
    for fault in walk.parser.finish()? {
        walk.records.report(None, fault);
    }
    Ok(walk.records)
}

struct Walk<'t> {
    parser: Parser<'t>,
    records: Records<'t>,
    /// The kind of each type's sound objects.
    kinds: Vec<Option<KindId>>,
    reference: &'static Type,
}

/// Where the content of an element goes.
#[derive(Clone, Copy, Default)]
struct Scope<'a> {
    holder: Option<&'a Open>,
    /// The value that a wrapper or a reference fills for its members.
    slot: Option<u32>,
}

impl Scope<'_> {
    fn of(self, member: &Member) -> Self {
        Self { slot: member.slot.or(self.slot), ..self }
    }
}

/// How often the members of one element have occurred.
#[derive(Default)]
struct Tally(SmallVec<[(u32, u32); 8]>);

impl Tally {
    fn count(&self, position: usize) -> u32 {
        self.0.iter().find(|(counted, _)| *counted as usize == position).map_or(0, |(_, count)| *count)
    }

    fn add(&mut self, position: usize) -> u32 {
        if let Some((_, count)) = self.0.iter_mut().find(|(counted, _)| *counted as usize == position) {
            *count += 1;
            return *count;
        }
        self.0.push((position as u32, 1));
        1
    }
}

/// The members of one element that are there, and those that a reported fault may have been meant as.
#[derive(Default)]
struct Seen {
    sound: Tally,
    excused: Tally,
}

impl Seen {
    fn excuse(&mut self, guess: Option<Guess>) {
        if let Some(guess) = guess {
            self.excused.add(guess.position);
        }
    }
}

/// A name that the model does not have in its place.
struct Unknown {
    finding: Finding,
    guess: Option<Guess>,
}

impl<'t> Walk<'t> {
    fn report(&mut self, scope: Scope<'_>, finding: Finding) {
        self.records.report(scope.holder, finding);
    }

    #[inline(always)]
    fn keep(&mut self, scope: Scope<'_>, piece: Piece) {
        if let Some(slot) = scope.slot {
            self.records.add(slot, piece);
        }
    }

    /// Checks an element's attributes and children as those of a type.
    fn content(&mut self, element: &Element<'t>, ty: &'static Type, scope: Scope<'_>) -> Result<(), Stop> {
        let mut seen = Seen::default();
        for attribute in element.attributes.iter().filter(|attribute| !attribute.name.namespace.is_of_xml()) {
            match self.identify(ty, WrittenAs::Attribute, attribute.name) {
                Ok(position) => {
                    seen.sound.add(position);
                    let member = &ty.members[position];
                    self.value(member, attribute.value.trimmed(self.parser.source), scope.of(member))?;
                }
                Err(unknown) => {
                    self.report(scope, unknown.finding);
                    seen.excuse(unknown.guess);
                }
            }
        }
        if let Some(member) = ty.members.first().filter(|member| member.place == WrittenAs::Text) {
            seen.sound.add(0);
            self.text_value(element, member, scope.of(member))?;
        } else {
            self.children(element, ty, scope, &mut seen)?;
        }
        let excused = seen.excused.0.iter().map(|(position, _)| *position as usize);
        for position in excused.filter(|position| ty.members[*position].min == 0).chain(ty.required.iter().copied()) {
            let (member, count) = (&ty.members[position], seen.sound.count(position));
            if count + seen.excused.count(position) < member.min {
                self.report(scope, faults::too_few(element, member, count));
            }
            if count == 0 {
                self.keep(scope.of(member), Piece::Cell(Cell::faulty(element.start())));
            }
        }
        Ok(())
    }

    /// The position of the member that a name stands for.
    #[inline(always)]
    fn identify(&self, ty: &'static Type, place: WrittenAs, name: Name<'_>) -> Result<usize, Box<Unknown>> {
        let is_ours =
            name.namespace == Namespace::NONE || root::is_namespace(self.parser.namespaces.uri(name.namespace));
        ty.position(place, name.local).filter(|_| is_ours).ok_or_else(|| self.unknown(ty, place, name, is_ours))
    }

    #[cold]
    fn unknown(&self, ty: &'static Type, place: WrittenAs, name: Name<'_>, is_ours: bool) -> Box<Unknown> {
        let (finding, guess) = if is_ours {
            faults::unknown_name(self.parser.source, ty, place, name)
        } else {
            let guess =
                ty.position(place, name.local).map(|position| Guess { position, is_sure: false, subtype: None });
            (faults::foreign_name(name, self.parser.namespaces.uri(name.namespace)), guess)
        };
        Box::new(Unknown { finding, guess })
    }

    fn children(
        &mut self,
        element: &Element<'t>,
        ty: &'static Type,
        scope: Scope<'_>,
        seen: &mut Seen,
    ) -> Result<(), Stop> {
        while let Some(node) = self.parser.next_significant()? {
            match &node {
                Node::Text(text) => self.stray_text(element, ty, text, scope, seen)?,
                Node::Element(child) => match self.identify(ty, WrittenAs::Element, child.name) {
                    Ok(_) if child.is_nil() => self.nil(child, scope)?,
                    Ok(position) => {
                        let (member, count) = (&ty.members[position], seen.sound.add(position));
                        if count - 1 == member.max {
                            self.report(scope, faults::too_many(element, member, child));
                        }
                        // Of too many values the first stand.
                        let slot = scope.of(member).slot.filter(|_| count <= member.max);
                        self.child(child, member, Scope { slot, ..scope })?;
                    }
                    Err(unknown) => self.unknown_child(child, ty, *unknown, scope, seen)?,
                },
            }
        }
        Ok(())
    }

    /// Reads the rest of an element as one simple value.
    fn text_value(&mut self, element: &Element<'t>, member: &Member, scope: Scope<'_>) -> Result<(), Stop> {
        let mut value = Some(element.empty_text(self.parser.source));
        while let Some(node) = self.parser.next_significant()? {
            match node {
                Node::Text(text) => value = value.and(Some(text)),
                Node::Element(inner) => {
                    if value.take().is_some() {
                        self.report(scope, faults::part_of_a_value(element, inner.name));
                        self.keep(scope, Piece::Cell(Cell::faulty(inner.start())));
                    }
                    self.parser.skip()?;
                }
            }
        }
        value.map_or(Ok(()), |value| self.value(member, value, scope))
    }

    fn value(&mut self, member: &Member, text: Text<'t>, scope: Scope<'_>) -> Result<(), Stop> {
        let start = text.start();
        match member.content {
            Content::Simple(Simple::String) => self.keep(scope, Piece::scalar(text, Scalar::String)),
            Content::Simple(simple) => {
                let (piece, fault) = simple.read(member.name, text);
                fault.into_iter().for_each(|fault| self.report(scope, fault.aspect(member.name)));
                self.keep(scope, piece.unwrap_or(Piece::Cell(Cell::faulty(start))));
            }
            _ => {
                let reference = self.records.reference(text)?;
                self.keep(scope, reference);
            }
        }
        Ok(())
    }

    fn child(&mut self, element: &Element<'t>, member: &Member, scope: Scope<'_>) -> Result<(), Stop> {
        match member.content {
            Content::Simple(_) => {
                for attribute in element.attributes.iter().filter(|attribute| !attribute.name.namespace.is_of_xml()) {
                    self.report(scope, faults::part_of_a_value(element, attribute.name));
                }
                self.text_value(element, member, scope)
            }
            Content::Reference => self.content(element, self.reference, scope),
            Content::Nested(index) => match self.subtype(element, &MODEL.types[index]) {
                (Some(ty), fault) if ty.role == Role::Object => self.object(element, ty, scope.holder, fault),
                (Some(ty), fault) => {
                    fault.into_iter().for_each(|fault| self.report(scope, *fault));
                    self.content(element, ty, scope)
                }
                (None, fault) => self.salvage(element, Some(&MODEL.types[index]), scope.holder, fault),
            },
        }
    }

    /// The type that an element is read as, once its `xsi:type` is applied.
    fn subtype(&self, element: &Element<'t>, declared: &'static Type) -> (Option<&'static Type>, Fault) {
        let Some(written) = element.attribute(Namespace::XSI, "type") else {
            return match declared.role {
                Role::Frame if declared.members.is_empty() => {
                    (MODEL.named(root::CONTAINER), Some(faults::untyped_container(element).into()))
                }
                _ => (Some(declared), None),
            };
        };
        let written = written.trimmed(self.parser.source);
        let (namespace, name) = self.parser.namespaces.resolve(&written.text);
        let named = MODEL.named(name).filter(|named| MODEL.is_a(named, declared.index));
        if !namespace.is_some_and(|namespace| root::is_namespace(self.parser.namespaces.uri(namespace))) {
            return (named, Some(faults::foreign_type(&written).into()));
        }
        if named.is_some() {
            return (named, None);
        }
        let (fault, meant) = faults::wrong_subtype(declared, name, written.span);
        (meant, Some(fault.into()))
    }

    fn open(&mut self, element: &Element<'t>, outer: Option<&Open>) -> Result<Open, Stop> {
        let uid = element.attribute(Namespace::NONE, "uid").map(|uid| uid.trimmed(self.parser.source));
        let open = self.records.open(element, ("uid", uid), outer)?;
        if let Some(outer) = outer {
            self.records.add(PARENT_SLOT, outer.reference(element.start()));
        }
        Ok(open)
    }

    /// An object with a fault in its name or type is still checked, but is of no use to templates.
    fn object(
        &mut self,
        element: &Element<'t>,
        ty: &'static Type,
        outer: Option<&Open>,
        fault: Fault,
    ) -> Result<(), Stop> {
        let open = self.open(element, outer)?;
        let scope = Scope { holder: Some(&open), slot: None };
        let is_broken = open.is_duplicate || fault.is_some();
        fault.into_iter().for_each(|fault| self.report(scope, *fault));
        self.content(element, ty, scope)?;
        let kind = match self.kinds[ty.index] {
            Some(kind) if !is_broken => kind,
            _ => self.records.kinds().intern(Spelling::Simple(ty.name.into()), is_broken)?,
        };
        if !is_broken {
            self.kinds[ty.index] = Some(kind);
        }
        let fields =
            ty.slots.iter().zip(0..).map(|(is_list, key)| Field { key, is_gathered: *is_list, is_derived: false });
        Ok(self.records.close(&open, kind, fields)?)
    }
}
