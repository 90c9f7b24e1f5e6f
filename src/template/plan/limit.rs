//! The classes that a template allows in some place.

use crate::finding::one_of;
use crate::rdl::{ClassId, ReferenceData, STD};
use crate::suggest;
use crate::template::definition::{Flaw, Word};

/// Some classes, each with its subclasses.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Limit {
    pub names: Vec<String>,
    /// Those that the loaded libraries have.
    pub classes: Vec<ClassId>,
}

impl Limit {
    /// A name is looked up in `library`, or with none in the standard library and then in all. An IRI names its own.
    pub fn of(words: &[Word], library: Option<&str>, rdl: &ReferenceData, lack: &mut Option<Flaw>) -> Self {
        let mut limit = Self::default();
        for word in words {
            let in_library = |urn: &str| rdl.lookup(rdl.library(urn)?, &word.text);
            let anywhere = || rdl.libraries().find_map(|library| rdl.lookup(library, &word.text));
            let class = match library {
                _ if word.text.contains(':') => rdl.lookup_iri(&word.text),
                Some(urn) => in_library(urn),
                None => in_library(STD).or_else(anywhere),
            };
            if class.is_none() && lack.is_none() {
                let flaw = word.unknown("class", rdl.classes().map(|class| rdl.name(class)));
                let elsewhere = anywhere().map(|class| format!("it is in {}", rdl.urn(rdl.home(class))));
                let help = elsewhere.or_else(|| flaw.help.clone());
                *lack = Some(flaw.help(help.unwrap_or_else(|| "load its library with --rdl".to_owned())));
            }
            limit.names.push(class.map_or(word.text.as_str(), |class| rdl.name(class)).to_owned());
            limit.classes.extend(class);
        }
        limit
    }

    #[inline]
    pub fn admits(&self, class: ClassId, rdl: &ReferenceData) -> bool {
        self.classes.iter().any(|allowed| rdl.is_a(class, *allowed))
    }

    /// Whether an unknown name is, but for a slip in its spelling or library, that of a class within the limit.
    pub fn admits_but_for_a_slip(&self, written: &str, rdl: &ReferenceData) -> bool {
        let within = rdl.classes().filter(|class| self.admits(*class, rdl)).map(|class| rdl.name(class));
        self.names.iter().map(String::as_str).chain(within).any(|name| suggest::is_slip(written, name))
    }

    /// Whether the libraries say that they do not list all that the limit allows.
    pub fn is_incomplete(&self, rdl: &ReferenceData) -> bool {
        self.classes.iter().any(|class| rdl.is_incomplete(*class))
    }

    /// Of limits that all hold, those that no other makes needless.
    pub fn narrowest<'a>(limits: &'a [Self], rdl: &ReferenceData) -> Vec<&'a Self> {
        let implies = |narrow: &Self, wide: &Self| {
            !narrow.classes.is_empty() && narrow.classes.iter().all(|class| wide.admits(*class, rdl))
        };
        let mut kept: Vec<&Self> = Vec::new();
        for limit in limits {
            if !kept.iter().any(|earlier| implies(earlier, limit)) {
                kept.retain(|earlier| !implies(limit, earlier));
                kept.push(limit);
            }
        }
        kept
    }

    /// `Organization_identification_code or Organization_name`.
    pub fn describe(limits: &[Self], rdl: &ReferenceData) -> String {
        let described: Vec<String> = Self::narrowest(limits, rdl).iter().map(|limit| one_of(&limit.names)).collect();
        described.join(", and also ")
    }
}
