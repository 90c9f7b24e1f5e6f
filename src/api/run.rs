//! One run: all the files that were named, side by side, and then against each other.

use std::path::{Path, PathBuf};

use super::data_sets::DataSets;
use super::input::Input;
use super::own_report::is_own_report;
use super::walk::{self, Filter, Selection};
use super::{Checker, Run, contents, names};
use crate::base::error::Error;
use crate::base::paths;
use crate::report::Report;
use crate::source::{self, Source};

/// Is told the size of each file when it has been read.
pub type OnFile<'a> = &'a (dyn Fn(u64) + Sync);

impl Checker {
    /// Finds the files that some inputs stand for. `outputs` are the files that the job will write.
    pub(crate) fn select(&self, inputs: Vec<Input>, outputs: &[&Path]) -> Selection {
        let libraries = self.config.setup.libraries.iter().map(|library| library.path.as_path());
        let libraries = libraries.chain(self.config.setup.registers.iter().map(|register| register.path.as_path()));
        // Earlier reports would be passed over in any case. Left out here, they are no inputs, and so may be replaced.
        let earlier_reports = outputs.iter().copied().filter(|path| holds_report(path));
        let gates = self.config.paths.iter().map(PathBuf::as_path);
        let other_files =
            libraries.chain(gates).chain(earlier_reports).filter_map(|path| paths::canonical(path).ok()).collect();
        let (given, named): (Vec<Input>, Vec<Input>) = inputs.into_iter().partition(|input| input.is_given);
        let paths: Vec<PathBuf> = named.into_iter().filter_map(|input| input.path).collect();
        Selection { given, ..walk::select(&paths, Filter { patterns: self.config.exclude.clone(), other_files }) }
    }
}

fn holds_report(path: &Path) -> bool {
    let text = || Source::from_unpacked("", source::read_file(path)?);
    path.is_file() && text().is_ok_and(|source| is_own_report(&source.text))
}

impl Run<'_> {
    pub(super) fn check(&self, selection: Selection, on_file: OnFile<'_>) -> Report {
        let Selection { files, given, folders, unreadable, passed_over, excluded, filter } = selection;
        let mut inputs: Vec<Input> = files.into_iter().map(Input::of_file).chain(given).collect();
        let data_sets = DataSets::default();
        let has_queries = self.queries.extent().is_some();
        let check_input = |index: &usize| {
            let input = &inputs[*index];
            let check = |source: &Result<Source, Error>| self.check_source(source, *index, &data_sets);
            let report =
                self.search(input, &filter, self.delivery.is_some() || has_queries, self.extras.digests, &check);
            if input.path.is_some() {
                on_file(input.size);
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
        let current = data_sets.reported_in(&report.files);
        let locations: Vec<_> = current.iter().map(|data_set| data_set.location.clone()).collect();
        if let Some(previous) = &self.delivery {
            self.compare(&mut inputs, current, previous, &filter, &mut report);
        }
        if has_queries {
            self.apply_queries(&inputs, &locations, &filter, &mut report);
        }
        report.unchecked.sort_by(|a, b| a.path().cmp(&b.path()));
        report.passed_over_paths.sort();
        report
    }
}
