//! The order of the checks over one data set. Each marks what it reports, so that later ones do not report it again.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;

use super::{Analysis, Checked, Engine, Purpose, schema_choice};
use crate::base::bitset::BitSet;
use crate::base::error::Error;
use crate::check::records::{self, Comparables, PriorFindings};
use crate::check::{dates, express, structure};
use crate::finding::Findings;
use crate::finding::wording::{Audience, Medium};
use crate::step::dataset::{Dataset, Id, Referrers};
use crate::step::forms::{Form, Reading, time_stamp};
use crate::template::definition::{Model, TemplateKind};
use crate::template::naming::{RecordName, content};
use crate::template::plan::{TemplateSet, TimeInterval};
use crate::template::recognize::MatchContext;
use crate::template::recognize::RecordRoot;

impl Engine {
    pub(super) fn examine<T>(
        &self,
        form: Form,
        reading: Reading<'_>,
        purpose: Purpose,
        visit: impl FnOnce(Analysis<'_>) -> T,
    ) -> Result<T, Error> {
        let Reading { mut dataset, mut findings, schema_names } = reading;
        // A finding on calls is worded only once it is placed, since the call may stand for the row of a table.
        let audience = (form != Form::Calls && !form.is_table()).then(|| self.front.reading(Medium::ExchangeFile));
        let templates = match form {
            Form::PlcslibXml | Form::Ap239e3Xml => Some(self.template_set(Model::of_format(form.name()))?),
            Form::DomainXml => None,
            _ => {
                let schema = schema_choice::choose(&self.schemas, &dataset, &schema_names, &mut findings);
                schema.map(|schema| self.templates.set_for(Model::Ap239, schema, &self.rdl)).transpose()?
            }
        };
        let Some(templates) = templates else {
            self.complete(&mut findings, &dataset, &HashMap::default(), audience);
            return Ok(visit(Analysis {
                checked: Checked::new(form, dataset.len(), findings),
                dataset: &dataset,
                context: None,
                records: Vec::new(),
                owners: HashMap::default(),
                comparables: Comparables::default(),
                first_own: Id(0),
                loss: None,
                place: &|_| {},
            }));
        };
        // The reader of a domain model checks the structure as it goes, and such a model has no rules here.
        let (schema, is_express) = (templates.schema, !templates.model().is_nested());
        let mut tolerated = Vec::new();
        if is_express {
            let checked = structure::check(&mut dataset, schema, &structure::Hints::of(&templates));
            findings.append(checked.findings);
            tolerated.extend(checked.tolerated.into_iter().map(|(_, finding)| finding));
        }
        let subjects = |findings: &Findings| {
            findings.heads().filter_map(|head| Some(head.subject()? as usize)).collect::<BitSet>()
        };
        let faulty: Vec<Id> = subjects(&findings).iter().map(|index| Id(index as u32)).collect();
        findings.append(dates::check(&mut dataset, &templates.conventions().calendar));

        let referrers = Referrers::new(&dataset);
        if is_express {
            findings.append(express::check(&dataset, &referrers, schema, &self.allowed_rules).into());
        }
        let mut context = MatchContext::new(&dataset, &referrers, &templates);
        if templates.catalog.has_rules() {
            context.time_stamp =
                time_stamp(form, dataset.text).and_then(|it| TimeInterval::parse_day_or_time(it.trim()));
        }
        let asked =
            if let Purpose::Describe(id) = purpose { BitSet::from_iter([id.index()]) } else { subjects(&findings) };
        // A delivery does not see the records of a base, so only the data set itself can hold its readings against those.
        let is_part_of_delivery = purpose == Purpose::Deliver && (self.base.is_none() || form != Form::Calls);
        let is_compared = matches!(purpose, Purpose::Deliver | Purpose::Compare);
        let period = self.period.as_ref().filter(|_| purpose != Purpose::Compare);
        let prior = PriorFindings {
            findings: &mut findings,
            faulty: &faulty,
            asked,
            tolerated,
            is_part_of_delivery,
            is_compared,
            period,
            audience,
        };
        let recognition = records::check(&context, prior);

        self.complete(&mut findings, &dataset, &recognition.owners, audience);
        let checked = Checked {
            templates: count(&recognition.records, &templates),
            rules: recognition.rules,
            ..Checked::new(form, dataset.len(), findings)
        };
        Ok(visit(Analysis {
            checked,
            dataset: &dataset,
            context: Some(&context),
            records: recognition.records,
            owners: recognition.owners,
            comparables: recognition.comparables,
            first_own: Id(0),
            loss: None,
            place: &|finding| {
                finding.instance = finding.subject.and_then(|subject| dataset.name(Id(subject)));
                finding.word(self.front.reading(Medium::ExchangeFile));
            },
        }))
    }

    /// Gives each finding its instance's name, its record and its identity, and its words if the audience is known.
    fn complete(
        &self,
        findings: &mut Findings,
        dataset: &Dataset<'_>,
        owners: &HashMap<Id, Arc<RecordName>>,
        audience: Option<Audience<'_>>,
    ) {
        audience.into_iter().for_each(|audience| findings.word(audience));
        findings.rename(|finding| {
            let mut names = finding.names();
            let Some(subject) = finding.head.subject().map(Id) else { return names };
            let owner = owners.get(&subject);
            names.instance = names.instance.or_else(|| Some(dataset.name(subject)?.into()));
            names.record = names.record.or_else(|| Some(owner?.label.clone().into()));
            if self.names_identities && names.identity.is_none() {
                let mut identity = match owner {
                    Some(owner) => [&owner.identity, ": ", dataset.kind(subject).name()].concat(),
                    None => content(dataset, subject),
                };
                identity.extend(finding.aspect().into_iter().flat_map(|aspect| [" ", aspect]));
                names.identity = Some(identity.into());
            }
            names
        });
    }
}

pub(super) fn count(records: &[RecordRoot], templates: &TemplateSet<'_>) -> BTreeMap<String, usize> {
    let definitions = &templates.catalog.definitions;
    let mut counts = vec![0; definitions.len()];
    records.iter().for_each(|record| counts[record.template.index()] += 1);
    let counted = definitions
        .iter()
        .zip(counts)
        .filter(|(definition, count)| definition.kind == TemplateKind::Record && *count > 0);
    counted.map(|(definition, count)| (definition.name.text.clone(), count)).collect()
}
