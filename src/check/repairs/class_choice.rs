//! The class that was probably meant, where another stands. Only one that the place allows is ever offered.

use crate::base::suggest;
use crate::rdl::{ClassId, LibraryId, ReferenceData};
use crate::template::plan::{ClassRule, Plan, Restrictions, ValueSource};

/// What a template says of the class in some place.
#[derive(Clone, Default)]
pub struct ClassPlace {
    pub allowed: Restrictions,
    pub default: Option<ClassId>,
}

/// What an unknown name stands for.
#[derive(Clone, Copy)]
pub enum Meant {
    /// It is a slip for this class.
    Slip(ClassId),
    /// The class of that very name, in a library that the named one does not import.
    Elsewhere(ClassId),
    /// Another word, but the place says that this class is due.
    Due(ClassId),
    /// A class with a similar name, which is too far a guess for a repair.
    Similar(ClassId),
    Nothing,
}

impl ClassPlace {
    pub fn new(allowed: &Restrictions, default: Option<&str>, rdl: &ReferenceData) -> Self {
        let named = default.into_iter().flat_map(|name| rdl.libraries().filter_map(move |it| rdl.lookup(it, name)));
        let default = named.into_iter().find(|class| allowed.admit(*class, rdl));
        Self { allowed: allowed.clone(), default }
    }

    pub fn of(rule: &ClassRule, plan: &Plan, rdl: &ReferenceData) -> Self {
        let ValueSource { parameter, fixed } = &rule.name;
        let default = parameter.and_then(|parameter| plan.parameters[parameter].default.as_ref()).or(fixed.as_ref());
        Self::new(&rule.restrictions, default.map(String::as_str), rdl)
    }

    /// For one class that stands in both places. It has a default only if they agree.
    pub fn and(mut self, other: &Self, rdl: &ReferenceData) -> Self {
        self.allowed.add(&other.allowed);
        let default = match (self.default, other.default) {
            (Some(one), Some(other)) if one != other => None,
            (one, other) => one.or(other),
        };
        Self { default: default.filter(|class| self.allowed.admit(*class, rdl)), ..self }
    }

    /// The default; or else, of several classes to choose from, the one that ends in the same word, as a start does.
    pub fn instead_of(&self, wrong: &str, rdl: &ReferenceData) -> Option<ClassId> {
        let last_word = |name| str::rsplit(name, ['_', ' ']).next();
        let choices = self.allowed.choices(rdl).filter(|choices| choices.len() > 1).unwrap_or_default();
        self.default.or_else(|| choices.iter().copied().find(|class| last_word(rdl.name(*class)) == last_word(wrong)))
    }

    /// `suits` has the last word on each class. This takes a pass over all classes.
    pub fn meant(&self, name: &str, library: LibraryId, suits: &dyn Fn(ClassId) -> bool, rdl: &ReferenceData) -> Meant {
        let is_allowed = |class: &ClassId| self.allowed.admit(*class, rdl) && !rdl.is_deprecated(*class);
        let is_offered = |class: &ClassId| rdl.lookup(library, rdl.name(*class)) == Some(*class);
        let nearest =
            |classes: &mut dyn Iterator<Item = ClassId>| suggest::nearest_by(name, classes, |class| rdl.name(*class));
        if let Some(class) = rdl.libraries().filter_map(|other| rdl.lookup(other, name)).find(is_allowed) {
            return Meant::Elsewhere(class);
        }
        let allowed = nearest(&mut rdl.offered(library).filter(is_allowed)).filter(|class| suits(*class));
        if let Some(class) = allowed.filter(|class| suggest::is_slip(name, rdl.name(*class))) {
            return Meant::Slip(class);
        }
        // `Date_planed_strat` says which word it ends in only once it is spelt properly.
        let spelt = nearest(&mut rdl.classes()).map_or(name, |class| rdl.name(class));
        if let Some(class) = self.instead_of(spelt, rdl).filter(|class| is_offered(class) && suits(*class)) {
            return Meant::Due(class);
        }
        let of_any_library = || nearest(&mut rdl.classes().filter(is_allowed)).filter(|class| suits(*class));
        allowed.or_else(of_any_library).map_or(Meant::Nothing, Meant::Similar)
    }
}
