//! The repairs of an instance that names a class or a library wrongly.

use super::repairs::{Additions, Meant, Needed};
use crate::base::text::with_own_lines;
use crate::finding::{Finding, Patch};
use crate::rdl::ClassId;
use crate::step::dataset::{Id, InstanceRef, TextEdit, Value};
use crate::template::recognize::{ClassRef, MatchContext};

pub struct ClassRepairs<'r, 'a> {
    pub context: &'a MatchContext<'a>,
    pub additions: &'r mut Additions<'a>,
}

impl ClassRepairs<'_, '_> {
    pub fn unknown(&mut self, finding: Finding, named: &ClassRef<'_>, meant: Meant) -> Finding {
        let (Meant::Slip(class) | Meant::Due(class) | Meant::Elsewhere(class)) = meant else { return finding };
        // PLCSlib has no key on its classes, so one may be named twice.
        if named.library.is_some() && !self.additions.may_correct_to(class) {
            return self.with_twin(finding, named, class);
        }
        match meant {
            Meant::Elsewhere(_) => self.other_library(finding, named, class),
            _ => {
                let edit = self.renaming(&finding, named, class);
                finding.patch(Patch::guessed([edit]))
            }
        }
    }

    /// The class counts as found, so any twin is reported already.
    pub fn respelt(&self, finding: Finding, named: &ClassRef<'_>, class: ClassId) -> Finding {
        if self.context.templates.rdl.has_label(class) {
            return finding;
        }
        let edit = self.renaming(&finding, named, class);
        finding.patch(Patch::safe([edit]))
    }

    /// Where the right library is named already, a correction would only make this one redundant.
    pub fn library(&self, finding: Finding, meant: Option<&str>) -> Finding {
        let is_named = |meant: &&str| self.context.classes.named().iter().any(|named| named.urn == *meant);
        let edit = meant.filter(|meant| !is_named(meant)).map(|meant| self.rewrite(&finding, meant));
        finding.patch(edit.map(|edit| Patch::guessed([edit])))
    }

    fn rewrite(&self, finding: &Finding, new: &str) -> TextEdit {
        (self.context.dataset.notation.rewrite)(self.context.dataset.text, finding.span, new)
    }

    /// An IRI holds its library too, so the new name goes behind that.
    fn renaming(&self, finding: &Finding, named: &ClassRef<'_>, class: ClassId) -> TextEdit {
        let written = named.value.and_then(|value| value.scalar_text()).unwrap_or_default();
        let (rdl, name) = (self.context.templates.rdl, self.context.templates.rdl.name(class));
        // A label is no part of its class's IRI. It stands in only where a label was written.
        if let Some(iri) = rdl.iris(class).next().filter(|_| rdl.has_label(class) && written.contains(':')) {
            return self.rewrite(finding, iri);
        }
        let iri = written.rfind(['#', '/', ':']).map(|at| format!("{}{name}", &written[..=at]));
        // Beside a library, a name may have a colon and yet be no IRI.
        let is_iri = |iri: &String| rdl.lookup_iri(iri).is_some() || named.library.is_none() && iri.contains(':');
        self.rewrite(finding, iri.filter(is_iri).as_deref().unwrap_or(name))
    }

    /// Another instance names the class, so a correction would only make this one redundant.
    fn with_twin(&self, finding: Finding, named: &ClassRef<'_>, class: ClassId) -> Finding {
        let twin = self.context.classes.naming(class).and_then(|twin| self.additions.existing(twin));
        let Some((own, twin)) = self.additions.existing(named.instance).zip(twin) else { return finding };
        let (own, class) = (own.name, self.context.templates.rdl.name(class));
        let help = format!("replace {own} with {} ({class}) wherever it is referred to, and remove {own}", twin.name);
        finding.help(help).patch(self.merging(named.instance, twin).map(Patch::guessed))
    }

    /// Only where nothing but classifications refer to the instance, and it holds no other.
    fn merging(&self, instance: Id, twin: InstanceRef) -> Option<Vec<TextEdit>> {
        let (context, dataset) = (self.context, self.context.dataset);
        let whole = (dataset.notation.writer?.extent)(dataset.text, dataset.start(instance) as usize)?;
        let is_inside = |target: Id| whole.range().contains(&(dataset.start(target) as usize));
        if dataset.values(instance).filter_map(Value::reference).any(is_inside) {
            return None;
        }
        let class = context.templates.conventions().classification.as_ref()?.class;
        let twin = Needed { instance: twin, new: Vec::new() };
        let mut edits = vec![(with_own_lines(dataset.text, whole), String::new())];
        for referrer in context.referrers.all(instance) {
            let reference = class.of(dataset, referrer.id()).filter(|value| value.reference() == Some(instance))?;
            edits.extend(self.additions.redirect(reference.span(), &twin)?);
        }
        Some(edits)
    }

    fn other_library(&mut self, finding: Finding, named: &ClassRef<'_>, class: ClassId) -> Finding {
        let (dataset, rdl) = (self.context.dataset, self.context.templates.rdl);
        let Some((library, _)) = named.library else {
            let Some(iri) = self.additions.iri(class) else { return finding };
            let edit = self.rewrite(&finding, &iri);
            return finding.help(format!("write {iri}")).patch(Patch::guessed([edit]));
        };
        let mut repair = || {
            let reference = dataset.values(named.instance).find(|value| value.reference() == Some(library))?.span();
            let (old, needed) = (self.additions.existing(library)?.name, self.additions.library_of(class)?);
            let help = self.additions.redirect_help(&old, &needed, rdl.urn(rdl.home(class)))?;
            Some((help, self.additions.redirect(reference, &needed)?))
        };
        match repair() {
            Some((help, edits)) => finding.help(help).patch(Patch::guessed(edits)),
            None => finding,
        }
    }
}
