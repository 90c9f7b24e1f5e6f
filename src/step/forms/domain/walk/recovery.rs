//! Goes on after content that the model has no place for, so that nothing else is reported because of it.

use super::{Fault, PARENT_SLOT, Scope, Seen, Unknown, Walk};
use crate::step::dataset::Spelling;
use crate::step::forms::domain::faults::{self, Guess};
use crate::step::forms::domain::model::{Role, Type};
use crate::step::forms::xml::{Element, Field, Namespace, Node, Open, Stop, Text};

/// Where a broken object keeps its references.
const REFERENCES_SLOT: u32 = PARENT_SLOT + 1;

impl<'t> Walk<'t> {
    /// A nil element counts as absent.
    pub(super) fn nil(&mut self, element: &Element<'t>, scope: Scope<'_>) -> Result<(), Stop> {
        let Some(content) = self.parser.next_significant()? else { return Ok(()) };
        if let Node::Element(_) = content {
            self.parser.skip()?;
        }
        self.report(scope, faults::nil_with_content(element));
        self.parser.skip()
    }

    /// `<Id>SORTIE-1</Id>` stands for the identifier that should be inside it, which is then not also missing.
    pub(super) fn stray_text(
        &mut self,
        element: &Element<'t>,
        ty: &'static Type,
        text: &Text<'t>,
        scope: Scope<'_>,
        seen: &mut Seen,
    ) -> Result<(), Stop> {
        self.report(scope, faults::stray_text(element, ty, text));
        let Some(meant) =
            ty.members.first().filter(|_| ty.role == Role::Wrapper || ["Reference", "Id"].contains(&ty.name))
        else {
            return Ok(());
        };
        seen.excused.add(0);
        let Some(nested) = self.model.nested_type(meant).filter(|_| meant.choice.is_none()) else { return Ok(()) };
        let stand_in = self.open(element, scope.holder)?;
        self.close_broken(&stand_in, nested.name)
    }

    pub(super) fn unknown_child(
        &mut self,
        child: &Element<'t>,
        ty: &'static Type,
        Unknown { finding, guess }: Unknown,
        scope: Scope<'_>,
        seen: &mut Seen,
    ) -> Result<(), Stop> {
        let Some(Guess { position, is_sure: true, subtype }) = guess else {
            seen.excuse(guess);
            return self.salvage(child, self.model.named(child.name.local), scope.holder, Some(finding.into()));
        };
        let member = &ty.members[position];
        seen.excuse(guess);
        match self.model.nested_type(member).filter(|nested| nested.role == Role::Object) {
            Some(declared) => {
                let meant = subtype.or_else(|| self.subtype(child, declared).0).unwrap_or(declared);
                self.object(child, meant, Scope { slot: None, ..scope }, Some(finding.into()))
            }
            None => {
                self.report(scope, finding);
                self.child(child, member, Scope { slot: None, ..scope })
            }
        }
    }

    /// Checks nothing, but keeps each object in an element as a broken instance, with its uid, parent and references.
    pub(super) fn salvage(
        &mut self,
        element: &Element<'t>,
        ty: Option<&'static Type>,
        outer: Option<&Open>,
        fault: Fault,
    ) -> Result<(), Stop> {
        let has = |name| element.attribute(Namespace::NONE, name).is_some();
        let ty = ty.filter(|ty| ty.role == Role::Object && !has("uidRef"));
        let open = if ty.is_some() || has("uid") { Some(self.open(element, outer)?) } else { None };
        let holder = open.as_ref().or(outer);
        fault.into_iter().for_each(|fault| self.records.report(holder, *fault));
        self.salvage_content(element, holder, open.is_some())?;
        open.map_or(Ok(()), |open| self.close_broken(&open, ty.map_or(element.name.local, |ty| ty.name)))
    }

    fn salvage_content(&mut self, element: &Element<'t>, holder: Option<&Open>, is_broken: bool) -> Result<(), Stop> {
        for attribute in
            element.attributes.iter().filter(|attribute| is_broken && attribute.name.local.ends_with("Ref"))
        {
            let reference = self.records.reference(attribute.value.trimmed(self.parser.source))?;
            self.records.add(REFERENCES_SLOT, reference);
        }
        while let Some(node) = self.parser.next_significant()? {
            match &node {
                Node::Element(child) if child.attribute(Namespace::NONE, "uidRef").is_some() => {
                    self.salvage_content(child, holder, is_broken)?;
                }
                Node::Element(child) => self.salvage(child, self.model.named(child.name.local), holder, None)?,
                Node::Text(_) => {}
            }
        }
        Ok(())
    }

    fn close_broken(&mut self, open: &Open, name: &str) -> Result<(), Stop> {
        let kind = self.records.kinds().intern(Spelling::Simple(name.into()), true)?;
        let fields =
            [PARENT_SLOT, REFERENCES_SLOT].map(|key| Field { key, is_gathered: key != PARENT_SLOT, is_derived: false });
        Ok(self.records.close(open, kind, fields)?)
    }
}
