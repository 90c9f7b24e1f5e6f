//! Runs the tests that lie beside the rules of a pack.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::Checker;
use super::config::Config;
use super::files::{Disk, Files};
use super::names::Kind;
use super::setup::{Setup, has_extension, is_rule_file};
use crate::base::error::Error;
use crate::base::{paths, suggest};
use crate::finding::policy::Policy;
use crate::finding::{Code, Severity};
use crate::report::{Diagnostic, Report, Verdict};

/// A file or a folder that is named `NAME.pass.*` or `NAME.fail.*`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Sample {
    path: PathBuf,
    rule: String,
    must_break_rule: bool,
}

pub struct TestResult {
    pub path: PathBuf,
    pub verdict: Verdict,
    /// Why the test did not pass, in one line or several.
    pub reasons: Vec<String>,
}

pub struct PackResults {
    pub tests: Vec<TestResult>,
    pub untested_rules: Vec<String>,
}

impl Config {
    /// Adds the pack, and takes away all that could hide a finding or make it depend on more than the sample.
    pub fn for_testing(mut self, pack: &Path) -> Self {
        self.setup.lay_over(Setup { rules: vec![pack.to_owned()], is_together: true, ..Setup::default() });
        self.setup.previous.clear();
        self.exclude.clear();
        self.policy = Policy::default();
        self
    }
}

impl Checker {
    /// The checker must come from [`Config::for_testing`], and apply no baseline.
    pub(crate) fn test_pack(&self, pack: &Path) -> Result<PackResults, Error> {
        let beside = pack.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let folder = if pack.is_dir() { pack } else { beside };
        let files = Disk.under(folder).transpose()?.unwrap_or_default();
        let rules = self.rules_in(pack, &files);
        let mut samples: BTreeSet<Sample> = files.iter().filter_map(|file| Sample::holding(file, folder)).collect();
        // The tests beside one file of several may be those of the others.
        if !pack.is_dir() && files.iter().filter(|file| is_rule_file(file)).count() > 1 {
            samples.retain(|sample| rules.iter().any(|rule| rule.eq_ignore_ascii_case(&sample.rule)));
        }
        let is_untested = |rule: &&str| !samples.iter().any(|sample| sample.rule.eq_ignore_ascii_case(rule));
        Ok(PackResults {
            untested_rules: rules.into_iter().filter(is_untested).map(str::to_owned).collect(),
            tests: samples.iter().map(|sample| self.test(sample)).collect(),
        })
    }

    /// The rules of the pack itself, without those of the other packs and the profiles that are loaded.
    fn rules_in(&self, pack: &Path, files: &[PathBuf]) -> BTreeSet<&str> {
        let pack = paths::without_links(pack);
        let is_inside =
            |path: &Path| paths::resolved(path).starts_with(&pack) || paths::without_links(path).starts_with(&pack);
        let catalog = &self.engine.templates.catalog;
        let names = catalog.rules().map(|(_, rule)| &rule.name);
        let written = names.filter(|name| is_inside(Path::new(catalog.origin(name)))).map(|name| name.text.as_str());
        let queries: Vec<&PathBuf> = files.iter().filter(|it| has_extension(it, &["sql"]) && is_inside(it)).collect();
        let is_query = |name: &&str| queries.iter().any(|file| file.file_stem().is_some_and(|stem| stem == *name));
        written.chain(self.rule_names(Code::PackConstraint).into_iter().filter(is_query)).collect()
    }

    fn test(&self, sample: &Sample) -> TestResult {
        let known = self.rule_names(Code::PackConstraint);
        let mut queries = self.engine.templates.catalog.queries.iter();
        let needs_period = queries.any(|it| it.is_only_for_periods && it.name.eq_ignore_ascii_case(&sample.rule));
        let (verdict, reasons) = if needs_period && self.engine.period.is_none() {
            (Verdict::Incomplete, vec![format!("the rule {} is applied only with a period", sample.rule)])
        } else if known.iter().any(|rule| rule.eq_ignore_ascii_case(&sample.rule)) {
            sample.judge(&self.check_paths([&sample.path]))
        } else {
            let meant = suggest::nearest(&sample.rule, known).map(|it| format!("; did you mean '{it}'?"));
            (Verdict::Failed, vec![format!("there is no rule '{}'{}", sample.rule, meant.unwrap_or_default())])
        };
        TestResult { path: sample.path.clone(), verdict, reasons }
    }
}

impl Sample {
    /// Returns the sample that a file under `folder` is, or is part of.
    fn holding(file: &Path, folder: &Path) -> Option<Self> {
        let mut path = folder.to_owned();
        file.strip_prefix(folder).ok()?.iter().find_map(|part| {
            path.push(part);
            let name = part.to_string_lossy();
            let words: Vec<&str> = name.split('.').collect();
            let is_mark = |word: &&str| ["pass", "fail"].iter().any(|mark| word.eq_ignore_ascii_case(mark));
            let (rule, rest) = words.split_at(words.iter().skip(1).position(is_mark)? + 1);
            let must_break_rule = rest.first()?.eq_ignore_ascii_case("fail");
            Some(Self { path: path.clone(), rule: rule.join("."), must_break_rule })
        })
    }

    fn judge(&self, report: &Report) -> (Verdict, Vec<String>) {
        let is_of_rule = |found: &Diagnostic| found.rule.as_ref().is_some_and(|it| it.eq_ignore_ascii_case(&self.rule));
        let breaches = report.diagnostics().filter(|found| found.code == Code::PackConstraint && is_of_rule(found));
        let breaches: Vec<String> = breaches.map(ToString::to_string).collect();
        if !breaches.is_empty() {
            return if self.must_break_rule { (Verdict::Passed, Vec::new()) } else { (Verdict::Failed, breaches) };
        }
        // That another rule could not be applied says nothing of this one.
        let leaves_gap = |found: &&Diagnostic| match found.code {
            // A value that cannot be read is hidden from every rule.
            Code::UnknownSchema | Code::InvalidValue => found.severity == Severity::Error,
            code => code.leaves_unchecked() && (found.rule.is_none() || is_of_rule(found)),
        };
        let passed_over = report.passed_over_paths.iter();
        let unread = passed_over.filter(|path| Kind::of(&paths::file_name(Path::new(path))) != Kind::Other);
        let mut gaps: Vec<String> = report.unchecked.iter().map(ToString::to_string).collect();
        gaps.extend(unread.map(|path| format!("{path} was passed over")));
        gaps.extend(report.diagnostics().filter(leaves_gap).map(ToString::to_string));
        match (gaps.is_empty(), self.must_break_rule) {
            (false, _) => (Verdict::Incomplete, gaps),
            (true, true) => (Verdict::Failed, vec![format!("the rule {} finds nothing in it", self.rule)]),
            (true, false) => (Verdict::Passed, Vec::new()),
        }
    }
}
