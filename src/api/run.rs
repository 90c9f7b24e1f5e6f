//! One run: all the files that were named, side by side, and then against each other.

use std::path::{Path, PathBuf};

use super::data_sets::DataSets;
use super::input::{Input, Unfiled};
use super::walk::{self, Filter, Selection};
use super::{Checker, contents, names};
use crate::base::error::Error;
use crate::base::{paths, threads};
use crate::report::Report;
use crate::source::Source;

impl Checker {
    /// Checks files, and the data sets in folders and zips. Each file, and each member of a zip, is one data set.
    /// With [`together`](crate::CheckerBuilder::together), all are one delivery.
    pub fn check_paths(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Report {
        let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        threads::run(None, || self.check_selection(walk::select(&paths, Filter::default()), None, &|_| {}).unpacked())
    }

    /// Checks one data set, in any form and encoding, packed or not, or a zip of several. `name` stands for its path
    /// in the report.
    pub fn check_bytes(&self, name: &str, bytes: impl Into<Vec<u8>>) -> Report {
        let unfiled = Unfiled { name, bytes: Ok(bytes.into()) };
        threads::run(None, || self.check_selection(Selection::default(), Some(unfiled), &|_| {}).unpacked())
    }

    /// Checks the files of a selection, and bytes that came from none. `on_checked` is told each file's size.
    pub(crate) fn check_selection(
        &self,
        selection: Selection,
        unfiled: Option<Unfiled<'_>>,
        on_checked: &(dyn Fn(u64) + Sync),
    ) -> Report {
        let Selection { files, folders, unreadable, passed_over, excluded, filter } = selection;
        let inputs: Vec<Input> = files.into_iter().map(Input::of_file).chain(unfiled.map(Input::of_bytes)).collect();
        let data_sets = DataSets::default();
        let check_input = |index: &usize| {
            let input = &inputs[*index];
            let check = |source: &Result<Source, Error>| self.check_source(source, *index, &data_sets);
            let report = self.search(input, &filter, self.delivery.is_some(), self.extras.digests, &check);
            if input.path.is_some() {
                on_checked(input.size);
            }
            report
        };
        let indices: Vec<usize> = (0..inputs.len()).collect();
        let by_file = contents::side_by_side(&indices, |index| inputs[*index].size, check_input);

        let mut report = Report { unchecked: unreadable, excluded, ..self.empty_report() };
        report.absorb(Report::of_passed_over(passed_over));
        for folder in folders {
            if folder.files.iter().all(|file| by_file[*file].has_nothing_to_check()) {
                let error = names::nothing_to_check("folder", folder.passed_over + folder.files.len(), folder.excluded);
                report.unchecked.push(error.in_file(&paths::with_slashes(&folder.path)));
            }
        }
        by_file.into_iter().for_each(|part| report.absorb(part));
        if report.has_nothing_to_check() {
            report.unchecked.push(Error::new("nothing to check: no path was given"));
        }
        report.files.sort_by(|a, b| a.path.cmp(&b.path));
        if let Some(previous) = &self.delivery {
            self.compare(inputs, data_sets, previous, &filter, &mut report);
        }
        report.unchecked.sort_by(|a, b| a.path().cmp(&b.path()));
        report.passed_over_paths.sort();
        report
    }
}
