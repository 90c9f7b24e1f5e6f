//! What the name of a class comes to in the reference data.

use crate::rdl::{ClassId, LibraryId, ReferenceData};
use crate::template::definition::argument::NULL;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Resolution {
    Known(ClassId),
    /// Known once its spaces are underscores.
    Respelt(ClassId),
    UnknownClass(LibraryId),
    UnknownLibrary,
    /// `'/NULL'`: the sender has no class to give.
    Null,
    /// The name or the library has a fault that is already reported.
    Faulty,
}

impl Resolution {
    /// Of a name, or a whole IRI, in the library of a URN.
    pub fn of(name: &str, urn: &str, rdl: &ReferenceData) -> Self {
        if name == NULL {
            return Self::Null;
        }
        let Some(library) = rdl.library(urn) else { return Self::UnknownLibrary };
        let is_offered = |class: &ClassId| rdl.lookup(library, rdl.name(*class)) == Some(*class);
        if let Some(class) = rdl.lookup(library, name).or_else(|| rdl.lookup_iri(name).filter(is_offered)) {
            return Self::Known(class);
        }
        if name.contains(' ')
            && let Some(class) = rdl.lookup(library, &name.trim().replace(' ', "_"))
        {
            return Self::Respelt(class);
        }
        Self::UnknownClass(library)
    }

    pub fn of_iri(iri: &str, rdl: &ReferenceData) -> Self {
        if let Some(class) = rdl.lookup_iri(iri) {
            return Self::Known(class);
        }
        if iri.contains(' ')
            && let Some(class) = rdl.lookup_iri(&iri.replace(' ', "_"))
        {
            return Self::Respelt(class);
        }
        rdl.library_of_iri(iri).map_or(Self::UnknownLibrary, Self::UnknownClass)
    }

    #[inline]
    pub fn class(self) -> Option<ClassId> {
        match self {
            Self::Known(class) | Self::Respelt(class) => Some(class),
            _ => None,
        }
    }
}
