//! Checks one text: reads it, and runs every check over its data set.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::error::Error;
use crate::finding::Finding;
use crate::rdl::{LibrarySource, ReferenceData};
use crate::read::{self, Form};
use crate::source::Source;

/// What to check against, besides what is built in.
#[derive(Debug, Clone, Default)]
pub struct Setup {
    pub libraries: Vec<LibrarySource>,
    pub without_bundled_libraries: bool,
    pub rules: Vec<PathBuf>,
    pub schemas: Vec<PathBuf>,
    pub base: Option<PathBuf>,
}

pub struct Engine {
    pub rdl: ReferenceData,
    base: Option<Source>,
}

/// The outcome for one text.
pub struct Checked {
    pub form: Form,
    pub instances: usize,
    /// The business records, by template.
    pub templates: BTreeMap<String, usize>,
    /// In the order of the text.
    pub findings: Vec<Finding>,
}

impl Engine {
    pub fn load(setup: &Setup) -> Result<Self, Error> {
        let rdl = ReferenceData::load(&setup.libraries, !setup.without_bundled_libraries)?;
        Ok(Self { rdl, base: setup.base.as_deref().map(Source::open).transpose()? })
    }

    pub fn base(&self) -> Option<&Source> {
        self.base.as_ref()
    }

    pub fn check(&self, source: &Source) -> Result<Checked, Error> {
        let read::Reading { dataset, mut findings, .. } =
            read::part21::read(source).map_err(|error| error.in_file(&source.path))?;
        for finding in &mut findings {
            finding.instance = finding.subject.and_then(|id| dataset.name(crate::dataset::Id(id)));
        }
        findings.sort_by_key(|finding| (finding.span, finding.code));
        Ok(Checked { form: Form::Part21, instances: dataset.len(), templates: BTreeMap::new(), findings })
    }
}
