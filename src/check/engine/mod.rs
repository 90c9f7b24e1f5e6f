//! Checks one text: reads it, and runs every check over its data set.

mod analyse;
mod base;
mod call_files;
mod calls;
mod omission;
mod pipeline;
mod schema_choice;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;

use self::base::Base;
pub use self::call_files::file_id;
pub use self::omission::{Omission, Site};
use crate::base::error::Error;
use crate::base::text::Span;
use crate::check::records::{Comparables, RuleCounts};
use crate::finding::NamedUsers;
use crate::finding::wording::Front;
use crate::finding::{Code, Finding, Findings};
use crate::rdl::{LibraryText, ReferenceData};
use crate::record::{Extent, Records};
use crate::source::Source;
use crate::step::dataset::{Dataset, Id};
use crate::step::forms::{Form, domain};
use crate::step::schema::{Schema, SchemaText, Schemas};
use crate::table::RowsLeftOut;
use crate::table::settings::TableSettings;
use crate::table::{self, Tables};
use crate::template::definition::{Catalog, Model, Profile, Register};
use crate::template::naming::RecordName;
use crate::template::plan::{TemplateSet, Templates};
use crate::template::recognize::MatchContext;
use crate::template::recognize::RecordRoot;

/// What to check against, besides what is built in. A text that could not be had is there as its error, so that of
/// several faults the first is reported, whether it is one of reading or of content.
#[derive(Default)]
pub struct SetupTexts {
    pub libraries: Vec<LibraryText>,
    pub without_bundled_libraries: bool,
    pub schemas: Vec<SchemaText>,
    pub profiles: Vec<Profile>,
    pub rules: Vec<Result<Source, Error>>,
    pub registers: Vec<Register>,
    pub base: Option<Source>,
    pub tables: TableSettings,
}

/// A clone shares all that was loaded, so that one run can have settings of its own.
#[derive(Clone)]
pub struct Engine {
    pub rdl: Arc<ReferenceData>,
    pub schemas: Arc<Schemas>,
    /// Those of the XML schemas that the user gave.
    domain_models: Vec<&'static domain::Model>,
    pub templates: Arc<Templates>,
    pub tables: Arc<Tables>,
    /// A data set with no business record is an error.
    pub requires_records: bool,
    /// A record of another day is an error.
    pub period: Option<crate::record::ReportingPeriod>,
    /// Which records and rows a finding lists as touched by its fault. That takes time, and only a baseline needs it.
    pub users_to_list: NamedUsers,
    /// Each finding gets its identity, which takes time and only a baseline and a fingerprint need.
    pub names_identities: bool,
    /// The rules of schemas whose findings are only counted.
    pub allowed_rules: Vec<String>,
    /// How the program is run. A help asks only for what that front offers.
    pub front: Front,
    base: Option<Arc<Base>>,
}

/// The outcome for one text.
pub struct Checked {
    pub form: Form,
    pub instances: usize,
    /// The business records, by template.
    pub templates: BTreeMap<String, usize>,
    pub rules: RuleCounts,
    /// A report puts them in the order of the text.
    pub findings: Findings,
    pub rows_left_out: RowsLeftOut,
}

impl Checked {
    /// For a file whose bytes gave no text.
    pub fn malformed(cause: &Error) -> Self {
        let finding = Finding::new(Code::InvalidSyntax, Span::default(), cause.message());
        let findings = vec![Finding { help: cause.help().map(str::to_owned), ..finding }].into();
        Self::new(Form::Part21, 0, findings)
    }

    pub fn new(form: Form, instances: usize, findings: Findings) -> Self {
        Self {
            form,
            instances,
            templates: BTreeMap::new(),
            rules: RuleCounts::new(),
            findings,
            rows_left_out: RowsLeftOut::default(),
        }
    }
}

/// What a text is analysed for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Check,
    /// It is checked as one file of a delivery.
    Deliver,
    /// The instances are to be written, so references must resolve and the base's faults count too.
    Expand,
    /// Its records are to be compared with those of other texts, and its own findings are not wanted.
    Compare,
    /// The record of this instance is wanted, and not those of the instances with findings.
    Describe(Id),
}

/// All that is known of a text, while it is still in memory.
pub struct Analysis<'a> {
    pub checked: Checked,
    /// For calls, the instances that they expand to. With a base, its text is the base's followed by the calls.
    pub dataset: &'a Dataset<'a>,
    /// None where there is no schema to read the instances by.
    pub context: Option<&'a MatchContext<'a>>,
    pub records: Vec<RecordRoot>,
    /// The instances that belong to exactly one record, as far as the purpose asks.
    pub owners: HashMap<Id, Arc<RecordName>>,
    pub comparables: Comparables,
    /// The instances before this one are those of the base.
    pub first_own: Id,
    /// Why some rows of a table gave no record, if that is so.
    pub loss: Option<&'a str>,
    /// Completes a further finding on the data set, places it in the text as the others are, and words it.
    pub place: &'a (dyn Fn(&mut Finding) + Sync),
}

impl Analysis<'_> {
    /// Its business records, but for those of a base. Nothing where there is no schema to read the text by.
    pub fn read_records(&self, extent: Extent) -> Option<Records> {
        let own = &self.records[self.records.partition_point(|record| record.root < self.first_own)..];
        Some(Records::read(self.context?, own, extent))
    }
}

impl Engine {
    pub fn load(texts: SetupTexts) -> Result<Self, Error> {
        let xsds: Vec<&Source> = texts.schemas.iter().filter_map(SchemaText::xsd).collect();
        let domain_models = domain::xsd::load(&xsds)?;
        let is_table = |text: &Result<Source, Error>| text.as_ref().is_ok_and(|it| table::is_definition(&it.path));
        let (table_packs, rules): (Vec<_>, Vec<_>) = texts.rules.into_iter().partition(is_table);
        let with_tables = |mut catalog: Catalog| {
            catalog.registers = texts.registers;
            let tables = Tables::load(table_packs.into_iter().flatten().collect(), texts.tables, &catalog)?;
            Ok((Templates::new(catalog), tables))
        };
        let (rdl, (schemas, templates)) = rayon::join(
            || ReferenceData::load(texts.libraries, !texts.without_bundled_libraries),
            || {
                // The libraries take longer, which leaves this thread the time to build the model that most files need.
                let schemas = Schemas::load(texts.schemas).inspect(|schemas| _ = schemas.ap239());
                (schemas, Catalog::load(&texts.profiles, rules).and_then(with_tables))
            },
        );
        let base = texts.base.map(Base::new).map(Arc::new);
        let (rdl, schemas, (templates, tables)) = (rdl?, schemas?, templates?);
        let engine = Self {
            rdl: Arc::new(rdl),
            schemas: Arc::new(schemas),
            domain_models,
            templates: Arc::new(templates),
            tables: Arc::new(tables),
            requires_records: false,
            period: None,
            users_to_list: NamedUsers::None,
            names_identities: true,
            allowed_rules: Vec::new(),
            front: Front::default(),
            base,
        };
        engine.rdl.require_usable()?;
        engine.verify_templates()?;
        Ok(engine)
    }

    /// Holds what a pack or a profile has added against the schemas and the libraries.
    pub fn verify_templates(&self) -> Result<(), Error> {
        // Edition 3 needs ISO's library. A rule on a kind is verified under the other models, which spares loading that.
        let catalog = &self.templates.catalog;
        let is_wanted =
            |model: &Model| catalog.is_extended(*model) && (*model != Model::Ap239e3 || catalog.is_named(*model));
        for model in [Model::Plcslib, Model::Ap239e3].into_iter().filter(is_wanted) {
            let templates = self.template_set(model)?;
            self.templates.verify(model, &[templates.schema], templates.rdl)?;
        }
        if self.templates.catalog.is_extended(Model::Ap239) {
            let schemas: Vec<&Schema> = [self.schemas.ap239()].into_iter().chain(self.schemas.all()).collect();
            self.templates.verify(Model::Ap239, &schemas, &self.rdl)?;
        }
        Ok(())
    }

    /// The slips in libraries and schemas that were loaded all the same, and the files of packs that were passed over.
    pub fn warnings(&self) -> impl Iterator<Item = &Error> {
        self.rdl.warnings().iter().chain(self.schemas.warnings()).chain(&self.templates.catalog.passed_over)
    }

    pub fn base(&self) -> Option<&Source> {
        self.base.as_ref().map(|base| &base.source)
    }

    /// The texts that the findings on a source can lie in, in the order of their ids.
    pub fn texts_with<'a>(&'a self, source: &'a Source) -> Vec<&'a Source> {
        std::iter::once(source).chain(self.base()).collect()
    }

    /// A model's templates, under the schema that they are written for.
    pub fn template_set(&self, model: Model) -> Result<TemplateSet<'_>, Error> {
        let schema = model.domain().map_or_else(|| self.schemas.ap239(), |domain| domain.schema());
        let rdl = if model == Model::Ap239e3 { self.rdl.with_iso()? } else { &self.rdl };
        self.templates.set_for(model, schema, rdl)
    }
}
