//! Gives the templates one shape for a class, in whichever of its three ways a file gives it.
//!
//! A `ClassString` is read as an `ExternalOwlClass` that holds its text. A plain `<Id id="x"/>` gets the role that is
//! usual for its holder. A `Class` of the file's own is in no library, so it is kept from the templates like an object
//! whose fault is already reported, and nothing that depends on it is judged.

use super::{Scope, Walk};
use crate::step::dataset::Scalar;
use crate::step::forms::domain::model::{Type, WrittenAs};
use crate::step::forms::xml::{Element, Piece, Stop};

impl<'t> Walk<'t> {
    /// The type that holds a class's IRI, and the slot of the IRI. A model with no usual roles has no templates.
    fn class_holder(&self) -> Option<(&'static Type, Option<u32>)> {
        let ty = self.model.named("ExternalOwlClass").filter(|_| !self.model.usual_roles.is_empty())?;
        Some((ty, ty.members[ty.position(WrittenAs::Element, "Class")?].slot))
    }

    pub(super) fn is_own_class(&self, ty: &Type) -> bool {
        ty.name == "Class" && !self.model.usual_roles.is_empty()
    }

    /// Returns whether the element was a `ClassString`, and has been read.
    pub(super) fn class_string(&mut self, element: &Element<'t>, ty: &Type, outer: Scope<'_>) -> Result<bool, Stop> {
        let is_plain = ty.name == "ClassString" && element.attributes.is_empty();
        let Some(((class, slot), text)) = is_plain.then(|| self.class_holder()).flatten().zip(ty.members.first())
        else {
            return Ok(false);
        };
        let open = self.open(element, outer.holder)?;
        self.text_value(element, text, Scope { holder: Some(&open), slot })?;
        self.close(&open, class, false)?;
        self.keep(outer, open.reference(element.start()));
        Ok(true)
    }

    /// A reference to the role of a plain identifier on the object that is being read.
    pub(super) fn usual_role(&mut self, element: &Element<'t>, scope: Scope<'_>) -> Result<Option<Piece>, Stop> {
        let role_of =
            |ty: &Type| self.model.usual_roles.lines().find_map(|it| it.strip_prefix(ty.name)?.strip_prefix(' '));
        let role = self.holder_type.and_then(|ty| self.model.lineage(ty).find_map(role_of));
        let Some((role, (class, slot))) = role.zip(self.class_holder()) else { return Ok(None) };
        let open = self.open(element, scope.holder)?;
        self.keep(Scope { slot, ..scope }, Piece::Decoded(element.start(), Scalar::String, role.into()));
        self.close(&open, class, false)?;
        Ok(Some(open.reference(element.start())))
    }
}
