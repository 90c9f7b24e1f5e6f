//! What each data set of a delivery leaves behind, so that its text can be dropped.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::check::engine::Analysis;
use crate::check::records::Comparables;
use crate::report::FileReport;
use crate::source::Source;
use crate::template::recognize::{KeyHash, key_hash};

/// What is kept of a data set when it has been checked.
pub struct DataSet {
    pub location: Location,
    pub comparables: Comparables,
}

/// Where a data set can be read again.
#[derive(Clone)]
pub struct Location {
    /// An index into the inputs: the file itself, or the zip that holds it.
    pub input: usize,
    pub path: String,
    /// Tells whether the text is still the same when it is read again.
    pub text_hash: KeyHash,
}

/// The data sets of some inputs, gathered from all threads.
#[derive(Default)]
pub struct DataSets(Mutex<Vec<DataSet>>);

impl DataSets {
    pub fn add(&self, input: usize, source: &Source, analysis: &mut Analysis<'_>) {
        let Some(context) = analysis.context else { return };
        let all = std::mem::take(&mut analysis.comparables);
        let comparables = all.of_business_records(context.templates.catalog, analysis.first_own);
        let location = Location { input, path: source.path.clone(), text_hash: text_hash(source) };
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(DataSet { location, comparables });
    }

    /// Returns the data sets in the order of their paths. A data set whose report was given up, as when its zip passed a
    /// limit, is left out.
    pub fn reported_in(self, files: &[FileReport]) -> Vec<DataSet> {
        let reported: BTreeSet<&str> = files.iter().map(|file| file.path.as_str()).collect();
        let mut all = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        all.retain(|data_set| reported.contains(data_set.location.path.as_str()));
        all.sort_by(|a, b| (&a.location.path, a.location.input).cmp(&(&b.location.path, b.location.input)));
        all
    }
}

pub fn text_hash(source: &Source) -> KeyHash {
    key_hash(source.text.as_bytes().par_chunks(1 << 20).map(key_hash).collect::<Vec<_>>())
}
