//! The IRIs that libraries are written with, and how one divides into a namespace and a name.

use std::borrow::Cow;
use std::fmt::Write;

use oxigraph::model::NamedNodeRef;

/// The namespace of PLCSlib's classes, which stands for the standard library unless a loaded one claims it.
pub const PLCSLIB: &str = "http://docs.oasis-open.org/plcs/ns/plcslib/v1.0/data/contexts/OASIS/refdata/plcs-rdl";

macro_rules! vocabulary {
    ($($prefix:literal $namespace:literal { $($(#[$doc:meta])* $constant:ident $name:literal,)* })*) => {
        /// The prefixes that an export is written with, and that a query may use without declaring them.
        pub const PREFIXES: &[(&str, &str)] = &[$(($prefix, $namespace),)*];
        $($($(#[$doc])* pub const $constant: NamedNodeRef<'_> = NamedNodeRef::new_unchecked(concat!($namespace, $name));)*)*
    };
}

vocabulary! {
    "rdf" "http://www.w3.org/1999/02/22-rdf-syntax-ns#" {
        TYPE "type",
        FIRST "first",
        REST "rest",
    }
    "rdfs" "http://www.w3.org/2000/01/rdf-schema#" {
        RDFS_CLASS "Class",
        SUBCLASS_OF "subClassOf",
        LABEL "label",
        COMMENT "comment",
    }
    "owl" "http://www.w3.org/2002/07/owl#" {
        ONTOLOGY "Ontology",
        IMPORTS "imports",
        VERSION_IRI "versionIRI",
        CLASS "Class",
        DEPRECATED_CLASS "DeprecatedClass",
        DEPRECATED "deprecated",
        EQUIVALENT_CLASS "equivalentClass",
        INTERSECTION_OF "intersectionOf",
        NAMED_INDIVIDUAL "NamedIndividual",
        SAME_AS "sameAs",
    }
    "skos" "http://www.w3.org/2004/02/skos/core#" {
        PREFERRED_LABEL "prefLabel",
        ALTERNATIVE_LABEL "altLabel",
        DEFINITION "definition",
    }
    "xsd" "http://www.w3.org/2001/XMLSchema#" {}
    "plcs" "urn:plcs-validator:terms#" {
        /// Marks a branch whose classes are not all listed.
        INCOMPLETE "incomplete",
        /// Says in a file what `URN=` says on the command line: the library that a namespace belongs to.
        IN_LIBRARY "inLibrary",
    }
}

pub fn declares_class(kind: NamedNodeRef<'_>) -> bool {
    [CLASS, RDFS_CLASS, DEPRECATED_CLASS].contains(&kind)
}

/// Whether the IRI is of RDF or OWL themselves, as `owl:Thing` is.
pub fn is_built_in(iri: &str) -> bool {
    iri.starts_with("http://www.w3.org/") && PREFIXES.iter().any(|(_, namespace)| iri.starts_with(namespace))
}

pub fn is_urn(iri: &str) -> bool {
    iri.get(..4).is_some_and(|scheme| scheme.eq_ignore_ascii_case("urn:"))
}

/// An ontology's IRI as the namespace of its classes.
pub fn as_namespace(iri: &str) -> &str {
    iri.trim_end_matches(['#', '/', ':'])
}

/// The namespace and the name, so that `urn:plcs:rdl:std:Unit` and `urn:plcs:rdl:std#Unit` are one class.
pub fn split(iri: &str) -> (&str, Cow<'_, str>) {
    let parts = iri.split_once('#').or_else(|| iri.rsplit_once(if is_urn(iri) { ':' } else { '/' }));
    let (namespace, name) = parts.or_else(|| iri.rsplit_once(':')).unwrap_or(("", iri));
    (as_namespace(namespace), unescaped(name))
}

pub fn namespace(iri: &str) -> &str {
    split(iri).0
}

/// A name as a part of an IRI.
pub fn escaped(name: &str) -> String {
    name.bytes().fold(String::new(), |mut out, byte| {
        if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) {
            out.push(char::from(byte));
        } else {
            let _ = write!(out, "%{byte:02X}");
        }
        out
    })
}

fn unescaped(name: &str) -> Cow<'_, str> {
    let Some((before, escapes)) = name.split_once('%') else { return name.into() };
    let decoded = escapes.split('%').try_fold(before.as_bytes().to_vec(), |mut bytes, piece| {
        let (digits, rest) = piece.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend(rest.bytes());
        Some(bytes)
    });
    decoded.and_then(|bytes| String::from_utf8(bytes).ok()).map_or(name.into(), Cow::Owned)
}
