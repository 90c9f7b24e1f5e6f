//! Walks the elements of a file against its model. Its depth is bounded by the parser's nesting limit.

mod classes;
mod order;
mod recovery;

use smallvec::SmallVec;

use super::faults::{self, Guess};
use super::model::{Content, Member, Model, Role, Type, WrittenAs};
use super::simple::{Fault, Simple};
use crate::finding::Finding;
use crate::step::dataset::{Cell, KindId, Scalar, Spelling};
use crate::step::forms::xml::{Element, Field, Name, Namespace, Node, Open, Parser, Piece, Records, Stop, Text};

const PARENT_SLOT: u32 = 0;

pub fn document<'t>(
    model: &'static Model,
    parser: Parser<'t>,
    root: &Element<'t>,
    ty: &'static Type,
) -> Result<Records<'t>, Stop> {
    let (records, kinds) = (Records::for_text(parser.source), vec![None; model.types.len()]);
    let mut walk = Walk {
        model,
        records,
        parser,
        kinds,
        reference: model.named("Reference"),
        has_tolerated: false,
        holder_type: None,
        unreported: None,
    };
    walk.typed(root, ty, Scope::default())?;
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
    model: &'static Model,
    reference: Option<&'static Type>,
    /// Only the first member that is tolerated is reported.
    has_tolerated: bool,
    /// The type of the innermost object that is being read.
    holder_type: Option<&'static Type>,
    /// A finding that waits for its object to open.
    unreported: Fault,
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
    /// How often each choice was made.
    choices: Tally,
    /// The last element, and how many of its kind came directly before it.
    last: Option<usize>,
    run: u32,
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
        self.reserved_attributes(element, scope);
        for attribute in element.attributes.iter().filter(|attribute| !attribute.name.namespace.is_of_xml()) {
            match self.identify(ty, WrittenAs::Attribute, attribute.name) {
                Ok(position) => {
                    seen.sound.add(position);
                    let member = &ty.members[position];
                    let text = attribute.value.trimmed(self.parser.source);
                    match self.model.nested_type(member) {
                        Some(nested) => self.shorthand(element, nested, member, text, scope)?,
                        // The value that a select fills is that of its element.
                        None if !ty.choices.is_empty() => {
                            self.value(member, text, Scope { slot: member.slot, ..scope })?
                        }
                        None => self.value(member, text, scope.of(member))?,
                    }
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
        self.require_choices(element, ty, scope, &seen);
        let excused = seen.excused.0.iter().map(|(position, _)| *position as usize);
        let excused = excused.filter(|position| ty.members[*position].choice.is_none());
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

    /// An XSD allows few of the attributes that speak to the XML processor.
    #[inline(always)]
    fn reserved_attributes(&mut self, element: &Element<'t>, scope: Scope<'_>) {
        if self.model.is_loose {
            return;
        }
        for Name { local, namespace, span } in element.attributes.iter().map(|attribute| attribute.name) {
            let is_known = matches!(local, "type" | "schemaLocation" | "noNamespaceSchemaLocation");
            if namespace == Namespace::XML || namespace == Namespace::XSI && !is_known {
                self.report(
                    scope,
                    faults::stray_attribute(element, Name { local, namespace, span }, self.parser.source),
                );
            }
        }
    }

    /// `<Id id="x"/>` stands for a nested object that has only this attribute.
    fn shorthand(
        &mut self,
        element: &Element<'t>,
        ty: &'static Type,
        member: &Member,
        text: Text<'t>,
        scope: Scope<'_>,
    ) -> Result<(), Stop> {
        let slot = ty.position(WrittenAs::Attribute, member.name).and_then(|position| ty.members[position].slot);
        let role = self.usual_role(element, scope)?;
        let open = self.open(element, scope.holder)?;
        self.keep(Scope { slot, ..scope }, Piece::scalar(text, Scalar::String));
        if let Some((role, position)) = role.zip(ty.position(WrittenAs::Attribute, "idRoleRef")) {
            self.keep(Scope { slot: ty.members[position].slot, ..scope }, role);
        }
        self.close(&open, ty, false)
    }

    /// The position of the member that a name stands for.
    #[inline(always)]
    fn identify(&self, ty: &'static Type, place: WrittenAs, name: Name<'_>) -> Result<usize, Box<Unknown>> {
        let uri = self.parser.namespaces.uri(name.namespace);
        let is_ours = |position: &usize| self.model.accepts(uri, ty.members[*position].namespace);
        ty.position(place, name.local).filter(is_ours).ok_or_else(|| self.unknown(ty, place, name))
    }

    #[cold]
    fn unknown(&self, ty: &'static Type, place: WrittenAs, name: Name<'_>) -> Box<Unknown> {
        let (uri, position) = (self.parser.namespaces.uri(name.namespace), ty.position(place, name.local));
        let (finding, guess) = if position.is_none() && (uri.is_empty() || self.model.namespaces.contains(&uri)) {
            faults::unknown_name(self.model, self.parser.source, ty, place, name)
        } else {
            let guess = position.map(|position| Guess { position, is_sure: false, subtype: None });
            (faults::foreign_name(self.model, name, uri, position.map_or("", |it| ty.members[it].namespace)), guess)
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
        // An XSD does not allow even a space in an element that holds nothing.
        let is_empty = !ty.holds_elements && !self.model.is_loose;
        while let Some(node) = if is_empty { self.parser.next()? } else { self.parser.next_significant()? } {
            match &node {
                Node::Text(_) if ty.is_mixed => {}
                Node::Text(text) => self.stray_text(element, ty, text, scope, seen)?,
                Node::Element(child) => match self.identify(ty, WrittenAs::Element, child.name) {
                    Ok(_) if self.model.is_loose && child.is_nil() => self.nil(child, scope)?,
                    Ok(position) => {
                        let member = &ty.members[position];
                        let has_room = self.admit((element, ty), (child, position), scope, seen);
                        // Of too many values the first stand.
                        let slot = scope.of(member).slot.filter(|_| has_room);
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
        if let Some(fault) = member.restriction.and_then(|it| self.model.restrictions[it].fault(member.name, &text)) {
            self.report(scope, fault.aspect(member.name));
            self.keep(scope, Piece::Cell(Cell::faulty(start)));
            return Ok(());
        }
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
                self.reserved_attributes(element, scope);
                if let Some(written) = element.attribute(Namespace::XSI, "type").filter(|_| !self.model.is_loose) {
                    let (namespace, _) = self.parser.namespaces.resolve(written.text.trim());
                    if namespace.is_none_or(|it| self.parser.namespaces.uri(it) != super::xsd::XSD) {
                        let name = Name { local: "xsi:type", span: written.span, ..element.name };
                        self.report(scope, faults::part_of_a_value(element, name));
                    }
                }
                self.text_value(element, member, scope)
            }
            Content::Reference => match self.reference {
                Some(reference) if self.model.is_loose => self.content(element, reference, scope),
                Some(reference) => self.typed(element, reference, scope),
                None => self.parser.skip(),
            },
            Content::Nested(index) => {
                let ty = &self.model.types[index];
                let fills = ty.role == Role::Wrapper || ty.role == Role::Object && member.choice.is_some();
                let scope = Scope { slot: scope.slot.filter(|_| fills), ..scope };
                let is_first = member.is_tolerated && !std::mem::replace(&mut self.has_tolerated, true);
                self.unreported = is_first.then(|| faults::tolerated(element).into());
                self.typed(element, ty, scope)
            }
        }
    }

    /// Reads an element as its declared type, or the subtype that it names.
    #[inline]
    fn typed(&mut self, element: &Element<'t>, declared: &'static Type, scope: Scope<'_>) -> Result<(), Stop> {
        match self.subtype(element, declared) {
            (Some(ty), fault) if ty.role == Role::Object => {
                let fault =
                    fault.or_else(|| ty.is_abstract.then(|| faults::is_abstract(self.model, element, ty).into()));
                self.object(element, ty, scope, fault)
            }
            (Some(ty), fault) => {
                let fault =
                    fault.or_else(|| ty.is_abstract.then(|| faults::is_abstract(self.model, element, ty).into()));
                fault.into_iter().for_each(|fault| self.report(scope, *fault));
                self.content(element, ty, scope)
            }
            (None, fault) => {
                self.keep(scope, Piece::Cell(Cell::faulty(element.start())));
                self.salvage(element, Some(declared), scope.holder, fault)
            }
        }
    }

    /// The type that an element is read as, once its `xsi:type` is applied.
    fn subtype(&self, element: &Element<'t>, declared: &'static Type) -> (Option<&'static Type>, Fault) {
        let model = self.model;
        let Some(written) = element.attribute(Namespace::XSI, "type") else {
            return match model.container.map(|index| &model.types[index]) {
                Some(container) if declared.members.is_empty() && model.is_a(container, declared.index) => {
                    (Some(container), Some(faults::untyped_container(model, container, element).into()))
                }
                _ => (Some(declared), None),
            };
        };
        let written = written.trimmed(self.parser.source);
        let (namespace, name) = self.parser.namespaces.resolve(&written.text);
        let named = model.named(name).filter(|named| model.is_a(named, declared.index));
        let due = model.named(name).map_or_else(|| model.namespace(), |named| named.namespace);
        if !namespace.is_some_and(|namespace| model.accepts(self.parser.namespaces.uri(namespace), due)) {
            return (named, Some(faults::foreign_type(model, &written).into()));
        }
        if named.is_some() {
            return (named, None);
        }
        let (fault, meant) = faults::wrong_subtype(model, declared, name, written.span);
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
    fn object(&mut self, element: &Element<'t>, ty: &'static Type, outer: Scope<'_>, fault: Fault) -> Result<(), Stop> {
        if fault.is_none() && self.class_string(element, ty, outer)? {
            return Ok(());
        }
        let open = self.open(element, outer.holder)?;
        let scope = Scope { holder: Some(&open), slot: None };
        let is_broken = open.is_duplicate || fault.is_some() || self.is_own_class(ty);
        fault.into_iter().chain(self.unreported.take()).for_each(|fault| self.report(scope, *fault));
        let outer_type = self.holder_type.replace(ty);
        self.content(element, ty, scope)?;
        self.holder_type = outer_type;
        self.close(&open, ty, is_broken)?;
        self.keep(outer, open.reference(element.start()));
        Ok(())
    }

    #[inline]
    fn close(&mut self, open: &Open, ty: &'static Type, is_broken: bool) -> Result<(), Stop> {
        let kind = match self.kinds[ty.index] {
            Some(kind) if !is_broken => kind,
            _ => self.records.kinds().intern(Spelling::Simple(ty.name.into()), is_broken)?,
        };
        if !is_broken {
            self.kinds[ty.index] = Some(kind);
        }
        let fields =
            ty.slots.iter().zip(0..).map(|(is_list, key)| Field { key, is_gathered: *is_list, is_derived: false });
        Ok(self.records.close(open, kind, fields)?)
    }
}
