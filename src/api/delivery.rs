//! Checks the files of a run as one delivery, and against those that were accepted before.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use super::Run;
use super::contents::{self, Check};
use super::data_sets::{DataSet, DataSets, Location, text_hash};
use super::input::Input;
use super::walk::{self, Filter};
use crate::base::error::Error;
use crate::base::paths;
use crate::base::text::Extract;
use crate::base::visible::visible;
use crate::check::engine::{Analysis, Checked, Purpose};
use crate::check::records::{Cause, SeenCauses};
use crate::delivery::{self, DeliveredFile, Description, Mention, Relation, Relations, judge_resent};
use crate::finding::fact::DeliveryFact;
use crate::finding::wording::{Front, Medium};
use crate::finding::{Code, Finding, Findings, Related};
use crate::record::Record;
use crate::report::{FileReport, PlacedFindings, Report, extracts};
use crate::source::Source;
use crate::step::dataset::Id;
use crate::template::recognize::MatchContext;

/// One side of a relation, or a query's finding on a record, free of its file's text.
pub(super) struct Side {
    finding: Finding,
    /// Those that the finding's places are in.
    texts: Arc<[Arc<Extract>]>,
    cause: Cause,
    record: Option<Record>,
    is_in_table: bool,
}

impl Side {
    /// The finding's places are given in the texts of `placed`, to which it is to be added.
    pub fn into_finding(self, placed: &mut PlacedFindings) -> Finding {
        let mut finding = self.finding;
        for file in finding.related.iter_mut().map(|note| &mut note.file).chain([&mut finding.file]) {
            *file = placed.id_of(&self.texts[file.index()]);
        }
        finding
    }
}

impl Run<'_> {
    /// Adds to the report on the inputs all that shows only between files.
    pub(super) fn compare(
        &self,
        inputs: &mut Vec<Input>,
        current: Vec<DataSet>,
        previous_paths: &[PathBuf],
        filter: &Filter,
        report: &mut Report,
    ) {
        let current_inputs = inputs.len();
        // `exclude` is what keeps a folder of accepted files out of the run, so it must not hold for them here.
        let previous_filter = Filter { patterns: Vec::new(), other_files: filter.other_files.clone() };
        let mut data_sets = self.read_previous(previous_paths, &previous_filter, inputs, report);
        if self.extras.skips_comparison {
            return;
        }
        let first_current = data_sets.len();
        data_sets.extend(current);

        let take = |(index, data_set): (usize, &mut DataSet)| DeliveredFile {
            is_previous: index < first_current,
            comparables: std::mem::take(&mut data_set.comparables),
        };
        let Relations { all: relations, replaced, cleared } =
            delivery::relations(data_sets.iter_mut().enumerate().map(take).collect());
        let filter_of = |input: usize| if input < current_inputs { filter } else { &previous_filter };
        let mut sides = self.describe(&relations, &data_sets, inputs, &filter_of, report).into_iter();

        let mut found: BTreeMap<&str, Vec<(Side, Side)>> = BTreeMap::new();
        let mut seen: HashMap<usize, SeenCauses> = HashMap::new();
        let mut accepted = foldhash::HashSet::default();
        for relation in &relations {
            let file = relation.subject.file();
            let (Some(Some(subject)), Some(Some(other))) = (sides.next(), sides.next()) else { continue };
            let of_file = found.entry(&data_sets[file].location.path).or_default();
            if let Mention::Resent(used) = relation.subject {
                accepted.insert((used.file, used.root));
            }
            if seen.entry(file).or_default().is_new(&subject.cause, false) {
                of_file.push((subject, other));
            } else if let Some(last) = of_file.last_mut().filter(|last| last.0.cause == subject.cause)
                && is_changed(&last.0, &last.1)
                && !is_changed(&subject, &other)
            {
                // A record is only repeated if it is the same as any one of the accepted copies.
                *last = (subject, other);
            }
        }
        let numbers: HashMap<&str, u32> =
            data_sets.iter().zip(0..).skip(first_current).map(|(it, number)| (&*it.location.path, number)).collect();
        for file in &mut report.files {
            let number = numbers.get(file.path.as_str()).copied();
            file.findings.retain(|found| {
                let finding = || found.packed.unpack();
                let record = |finding: &Finding| number.zip(finding.cause.map(Id));
                match found.head().code {
                    Code::OutsidePeriod => {
                        record(&finding()).is_none_or(|it| !accepted.contains(&it) && !replaced.contains(&it))
                    }
                    Code::PackConstraint if !replaced.is_empty() => {
                        let finding = finding();
                        let is_clash = !finding.related.is_empty();
                        record(&finding).is_none_or(|it| !(replaced.contains(&it) || is_clash && cleared.contains(&it)))
                    }
                    _ => true,
                }
            });
            let pairs = found.remove(file.path.as_str()).into_iter().flatten();
            let joined =
                pairs.map(|(subject, other)| join(subject, other, self.engine.front, &mut file.findings)).collect();
            self.add_findings(file, joined);
        }
    }

    /// Adds their files to the inputs. One that is an input already counts as current only.
    fn read_previous(
        &self,
        named: &[PathBuf],
        filter: &Filter,
        inputs: &mut Vec<Input>,
        report: &mut Report,
    ) -> Vec<DataSet> {
        if named.is_empty() {
            return Vec::new();
        }
        let canonical = |path: &PathBuf| paths::canonical(path).unwrap_or_else(|_| paths::resolved(path));
        let current: BTreeSet<PathBuf> = inputs.iter().filter_map(|input| input.path.as_ref()).map(canonical).collect();
        let selection = walk::select(named, filter.clone());
        let first = inputs.len();
        inputs.extend(
            selection.files.into_iter().filter(|it| !current.contains(&canonical(&it.path))).map(Input::of_file),
        );

        let data_sets = DataSets::default();
        let mut read = Report { unchecked: selection.unreadable, ..Report::of_passed_over(selection.passed_over) };
        let indices: Vec<usize> = (first..inputs.len()).collect();
        let read_input = |index: &usize| {
            let check = |source: &Result<Source, Error>| self.read_accepted(*index, source, &data_sets);
            self.search(&inputs[*index], filter, true, self.extras.digests, &check)
        };
        contents::side_by_side(&indices, |index| inputs[*index].size, read_input)
            .into_iter()
            .for_each(|it| read.absorb(it));
        report.unchecked.append(&mut read.unchecked);
        let named: BTreeSet<&String> = report.passed_over_paths.iter().collect();
        let passed_over = read.passed_over_paths.into_iter().filter(|path| !named.contains(path)).collect();
        report.absorb(Report::of_passed_over(passed_over));
        let data_sets = data_sets.reported_in(&read.files);
        read.files.sort_by(|a, b| a.path.cmp(&b.path));
        report.previous = Some(read.files);
        data_sets
    }

    /// Its own faults are not reported, unless they leave it with no records to compare, or with only some.
    fn read_accepted(
        &self,
        input: usize,
        source: &Result<Source, Error>,
        data_sets: &DataSets,
    ) -> Result<FileReport, Error> {
        let source = source.as_ref().map_err(Error::clone)?;
        self.engine.analyse(source, Purpose::Compare, |mut analysis| {
            let Checked { instances, findings, .. } = &analysis.checked;
            let gap = findings.first(|finding| finding.is_error() && finding.code.leaves_unchecked());
            let gap = gap.filter(|_| *instances == 0 || analysis.context.is_none() || analysis.dataset.is_partial);
            if let Some(cause) = analysis.loss.or(gap.as_ref().map(|gap| gap.message.as_str())) {
                let error = Error::new(format!("cannot be read as a previous delivery: {cause}"));
                return Err(error.in_file(&source.path).with_help("`plcs check` on that file says more"));
            }
            data_sets.add(input, source, &mut analysis);
            let records = self.extras.records.filter(|_| self.extras.skips_comparison).max(self.queries.extent());
            let records = records.and_then(|extent| analysis.read_records(extent));
            let mut checked = analysis.checked;
            checked.findings.retain(|finding| finding.code.leaves_unchecked());
            Ok(FileReport { findings: PlacedFindings::default(), records, ..self.weigh(source, checked) })
        })?
    }

    /// Reads again the data sets that the relations lie in. Returns each relation's subject, and then its other side.
    fn describe<'f>(
        &self,
        relations: &[Relation],
        data_sets: &[DataSet],
        inputs: &[Input],
        filter_of: &(dyn Fn(usize) -> &'f Filter + Sync),
        report: &mut Report,
    ) -> Vec<Option<Side>> {
        let mut by_file: BTreeMap<usize, (Vec<usize>, Vec<Mention>)> = BTreeMap::new();
        for (position, mention) in relations.iter().flat_map(|it| [it.subject, it.other]).enumerate() {
            let (positions, mentions) = by_file.entry(mention.file()).or_default();
            positions.push(position);
            mentions.push(mention);
        }
        let wanted: Vec<_> =
            by_file.iter().map(|(file, (_, mentions))| (&data_sets[*file].location, mentions)).collect();
        let described = self.read_again(&wanted, inputs, filter_of, report, delivery::describe);
        let mut sides: Vec<Option<Side>> = (0..relations.len() * 2).map(|_| None).collect();
        for ((positions, _), described) in by_file.values().zip(described) {
            positions.iter().zip(described).for_each(|(position, side)| sides[*position] = side);
        }
        sides
    }

    /// Reads some data sets again, and returns for each what `describe` makes of the items that go with it.
    pub(super) fn read_again<'f, T: Sync>(
        &self,
        wanted: &[(&Location, &Vec<T>)],
        inputs: &[Input],
        filter_of: &(dyn Fn(usize) -> &'f Filter + Sync),
        report: &mut Report,
        describe: impl for<'a> Fn(&'a MatchContext<'a>, &[T]) -> Vec<Option<Description>> + Sync,
    ) -> Vec<Vec<Option<Side>>> {
        let positions: BTreeMap<(usize, &str), usize> =
            wanted.iter().map(|(it, _)| (it.input, it.path.as_str())).zip(0..).collect();
        let sides: Mutex<Vec<Vec<Option<Side>>>> = Mutex::new(wanted.iter().map(|_| Vec::new()).collect());
        let read_input = |index: &usize| {
            let read = |source: &Result<Source, Error>| {
                let Ok(source) = source else { return Ok(FileReport::empty()) };
                if let Some(&position) = positions.get(&(*index, source.path.as_str()))
                    && let (location, items) = wanted[position]
                    && text_hash(source) == location.text_hash
                {
                    let described = self.engine.analyse(source, Purpose::Compare, |it| {
                        self.sides(source, &it, it.context.map(|context| describe(context, items)).unwrap_or_default())
                    })?;
                    sides.lock().unwrap_or_else(PoisonError::into_inner)[position] = described;
                }
                Ok(FileReport::empty())
            };
            let read: Check<'_> = &read;
            self.search(&inputs[*index], filter_of(*index), false, false, read)
        };
        let indices: Vec<usize> = wanted.iter().map(|(it, _)| it.input).collect::<BTreeSet<_>>().into_iter().collect();
        contents::side_by_side(&indices, |index| inputs[*index].size, read_input);

        let sides = sides.into_inner().unwrap_or_else(PoisonError::into_inner);
        for ((location, items), sides) in wanted.iter().zip(&sides) {
            if sides.iter().flatten().count() < items.len() {
                let error = Error::new("changed or vanished while it was being compared with the other files");
                report
                    .unchecked
                    .push(error.in_file(&location.path).with_help("check again once nothing is writing to it"));
            }
        }
        sides
    }

    fn sides(
        &self,
        source: &Source,
        analysis: &Analysis<'_>,
        mut descriptions: Vec<Option<Description>>,
    ) -> Vec<Option<Side>> {
        for description in descriptions.iter_mut().flatten() {
            (analysis.place)(&mut description.finding);
        }
        let places = descriptions.iter().flatten().flat_map(|it| it.finding.places());
        let texts: Arc<[_]> = extracts(rayon::iter::once(places), &self.engine.texts_with(source)).into();
        let is_in_table = analysis.checked.form.is_table();
        let sides = descriptions.into_iter().map(|description| {
            description.map(|it| Side {
                finding: it.finding,
                texts: texts.clone(),
                cause: it.cause,
                record: it.record,
                is_in_table,
            })
        });
        sides.collect()
    }

    pub(super) fn add_findings(&self, file: &mut FileReport, found: Vec<Finding>) {
        if found.is_empty() {
            return;
        }
        let mut findings = Findings::default();
        for finding in found {
            if let Some(rule) = finding.rule.as_deref().filter(|_| finding.code == Code::PackConstraint) {
                file.rules.entry(rule.to_owned()).or_default().failed += 1;
            }
            match self.policy.severity_of(finding.code, finding.rule.as_deref(), finding.severity) {
                Some(severity) => findings.push(finding.severity(severity)),
                None => *file.suppressed.entry(finding.code).or_default() += 1,
            }
        }
        file.findings.add(findings);
    }
}

fn is_changed(subject: &Side, other: &Side) -> bool {
    let records = subject.record.as_ref().zip(other.record.as_ref());
    records.is_some_and(|(now, accepted)| judge_resent("", now, accepted, false).fact.code() == Code::Changed)
}

/// The finding's places are given in the texts of `placed`, to which it is to be added.
fn join(subject: Side, other: Side, front: Front, placed: &mut PlacedFindings) -> Finding {
    let mut finding = subject.finding;
    if let (Some(now), Some(accepted)) = (&subject.record, &other.record) {
        let resent = judge_resent(finding.record.as_deref().unwrap_or_default(), now, accepted, subject.is_in_table);
        let identity = format!("{} {}", finding.identity.take().unwrap_or_default(), visible(&resent.changes));
        finding.identity = Some(identity.trim_end().to_owned());
        let has_additions = matches!(&resent.fact, DeliveryFact::Repeated { additions, .. } if !additions.is_empty());
        finding.aspect = has_additions.then(|| "additions".to_owned());
        finding.code = resent.fact.code();
        finding.severity = finding.code.default_severity();
        (finding.fact, finding.help) = (Some(Arc::new(resent.fact.into())), None);
        finding.word(front.reading(if subject.is_in_table { Medium::Table(None) } else { Medium::ExchangeFile }));
        finding.parameter = resent.parameter;
    }
    let mut finding = Side { finding, ..subject }.into_finding(placed);
    let Finding { file, span, message, .. } = other.finding;
    finding.related.push(Related { file: placed.id_of(&other.texts[file.index()]), span, message });
    finding
}
