//! Finds what is wrong with the libraries themselves.

use std::collections::BTreeMap;

use super::{ClassId, LibraryId, ReferenceData};

pub enum Problem<'a> {
    MissingImport(LibraryId, &'a str),
    /// The IRI of the parent, and the classes that name it.
    MissingParent(&'a str, Vec<ClassId>),
    /// Classes that are subclasses of each other, and so count as equivalent.
    Cycle(Vec<ClassId>),
    /// Classes that one library offers, whose names differ only in letter case.
    SameButForCase(Vec<ClassId>),
}

impl ReferenceData {
    pub fn problems(&self) -> Vec<Problem<'_>> {
        let imports = self.libraries().flat_map(|library| {
            self.missing_imports(library).iter().map(move |import| Problem::MissingImport(library, import))
        });
        let orphans = grouped(self.missing_parents.iter().map(|(child, parent)| (parent.as_str(), *child)));
        let parents = orphans.into_iter().map(|(parent, children)| Problem::MissingParent(parent, children));
        let cycles = self.cycles().map(Problem::Cycle);
        imports.chain(parents).chain(cycles).chain(self.case_clashes().map(Problem::SameButForCase)).collect()
    }

    /// Whether the class is a subclass of one that is also a subclass of it, without being stated to be equivalent.
    pub fn is_on_cycle(&self, class: ClassId) -> bool {
        let is_stated = |parent| self.hierarchy.stated_equivalents(class).binary_search(parent).is_ok();
        self.parents(class).iter().any(|parent| self.canonical(*parent) == self.canonical(class) && !is_stated(parent))
    }

    fn cycles(&self) -> impl Iterator<Item = Vec<ClassId>> {
        let groups = grouped(self.classes().map(|class| (self.canonical(class), class)));
        groups.into_values().filter(|group| group.iter().any(|class| self.is_on_cycle(*class)))
    }

    fn case_clashes(&self) -> impl Iterator<Item = Vec<ClassId>> {
        let by_name = grouped(self.classes().map(|class| (self.name(class).to_lowercase(), class)));
        by_name.into_values().filter(|namesakes| namesakes.len() > 1).filter_map(|namesakes| {
            let clashes_in = |library| {
                let offering = self.with_imports(library);
                let offered: Vec<_> =
                    namesakes.iter().copied().filter(|class| offering.contains(&self.home(*class))).collect();
                offered.iter().any(|class| self.name(*class) != self.name(offered[0])).then_some(offered)
            };
            let is_uniform = namesakes.iter().all(|class| self.name(*class) == self.name(namesakes[0]));
            namesakes
                .iter()
                .filter(|_| !is_uniform)
                .filter_map(|class| clashes_in(self.home(*class)))
                .max_by_key(Vec::len)
        })
    }
}

fn grouped<K: Ord>(pairs: impl Iterator<Item = (K, ClassId)>) -> BTreeMap<K, Vec<ClassId>> {
    let mut groups: BTreeMap<K, Vec<ClassId>> = BTreeMap::new();
    pairs.for_each(|(key, class)| groups.entry(key).or_default().push(class));
    groups
}
