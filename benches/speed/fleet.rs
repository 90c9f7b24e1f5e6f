//! Writes a fleet's feedback: 55% sorties, 15% work done, 10% other activities and 20% usage reports.

use std::collections::HashMap;
use std::fmt::Display;
use std::io::{self, Write};

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

const STD: &str = "urn:plcs:rdl:std";
const UK: &str = "urn:plcs:rdl:uk_defence";
const OWNER: &str = "Northfield Aero";
const COLUMNS: [&str; 5] = ["id", "owner", "product", "method", "start"];

#[derive(Debug, Clone, Copy, Default)]
pub struct Fleet {
    pub records: usize,
    /// The number of the first record in Part 21, so that one file can carry on from another.
    pub first: usize,
    /// Every so many records, one has an error.
    pub fault_every: Option<usize>,
    /// Every instance has one attribute too many.
    pub has_extra_attributes: bool,
    pub is_one_line: bool,
    /// So many activities take their start from one assignment.
    pub sharing_a_date: usize,
}

/// A record's place in a cycle of twenty decides its template.
enum Template {
    Sortie,
    WorkDone,
    Activity,
    Report,
}

fn template_of(record: usize) -> Template {
    match record * 7 % 20 {
        0..11 => Template::Sortie,
        11..14 => Template::WorkDone,
        14..16 => Template::Activity,
        _ => Template::Report,
    }
}

/// Year, month, day, hour and minute. Every month is given 28 days.
fn time_of(minutes: usize) -> [usize; 5] {
    let days = minutes / 1440;
    [2021 + days / 336, days / 28 % 12 + 1, days % 28 + 1, minutes / 60 % 24, minutes % 60]
}

impl Fleet {
    pub fn of(records: usize) -> Self {
        Self { records, ..Self::default() }
    }

    fn products(self) -> usize {
        self.records.div_ceil(100)
    }

    fn product_of(self, record: usize) -> usize {
        record.wrapping_mul(2_654_435_761) % 1_000_003 % self.products()
    }

    pub fn write_part21(self, out: &mut dyn Write) -> io::Result<()> {
        let line_end = if self.is_one_line { "" } else { "\n" };
        let header = [
            "ISO-10303-21;",
            "HEADER;",
            "FILE_DESCRIPTION(('Benchmark'),'2;1');",
            "FILE_NAME('fleet.stp','2024-03-01T09:00:00',(''),(''),'','','');",
            "FILE_SCHEMA(('AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF'));",
            "ENDSEC;",
            "DATA;",
        ];
        header.iter().try_for_each(|line| write!(out, "{line}{line_end}"))?;
        let extra = if self.has_extra_attributes { ",$" } else { "" };
        let mut writer = Part21 { out, line_end, extra, count: 0, shared: HashMap::new(), undated: Vec::new() };
        (self.first..self.first + self.records).try_for_each(|record| writer.record(self, record))?;
        if !writer.undated.is_empty() {
            let items = writer.undated.iter().map(|item| format!("#{item}")).collect::<Vec<_>>().join(",");
            writer.date(items, "Date_actual_start", STD, time_of(0))?;
        }
        write!(out, "ENDSEC;{line_end}END-ISO-10303-21;{line_end}")
    }

    /// Sorties only.
    pub fn write_calls(self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "@method /representing_typical_activity(id='Training sortie', id_owner='{OWNER}')/")?;
        (0..self.products()).try_for_each(|it| {
            writeln!(out, "@{it} /representing_product_as_realized(id='SN-{it}', id_owner='{OWNER}')/")
        })?;
        (0..self.records).try_for_each(|record| {
            let ([year, month, day, hour, minute], product) = (time_of(record), self.product_of(record));
            write!(out, "/representing_product_usage(id='SORTIE-{record}', id_owner='{OWNER}', method='@method', ")?;
            write!(out, "items='@{product}', date_class_name='Date_actual_start', year='{year}', month='{month}', ")?;
            writeln!(out, "day='{day}', hour='{hour}', minute='{minute}', sense='exact')/")
        })
    }

    /// The records of [`Self::write_calls`], each as its texts and its time.
    fn rows(self) -> impl Iterator<Item = ([String; 4], [usize; 5])> {
        (0..self.records).map(move |record| {
            let product = format!("SN-{}", self.product_of(record));
            ([format!("SORTIE-{record}"), OWNER.into(), product, "Training sortie".into()], time_of(record))
        })
    }

    pub fn write_csv(self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", COLUMNS.join(","))?;
        self.rows().try_for_each(|(texts, [year, month, day, hour, minute])| {
            writeln!(out, "{},{year}-{month:02}-{day:02} {hour:02}:{minute:02}", texts.join(","))
        })
    }

    /// With date cells, as a person's workbook has them.
    pub fn write_xlsx(self, out: &mut dyn Write) -> io::Result<()> {
        let workbook = || {
            let (mut workbook, format) = (Workbook::new(), Format::new().set_num_format("yyyy-mm-dd hh:mm"));
            let sheet = workbook.add_worksheet().write_row(0, 0, COLUMNS)?;
            for ((texts, [year, month, day, hour, minute]), row) in self.rows().zip(1..) {
                let date = ExcelDateTime::from_ymd(year as u16, month as u8, day as u8)?;
                let time = date.and_hms(hour as u16, minute as u8, 0)?;
                sheet.write_row(row, 0, texts)?.write_datetime_with_format(row, 4, time, &format)?;
            }
            workbook.save_to_buffer()
        };
        out.write_all(&workbook().map_err(io::Error::other)?)
    }

    /// Sorties only.
    pub fn write_plcslib(self, out: &mut dyn Write) -> io::Result<()> {
        const PSM: &str = "http://docs.oasis-open.org/plcs/ns/plcslib/v1.0/data/plcs/plcs-psm/xml-schema/plcs-psm";
        const RDL: &str = "http://docs.oasis-open.org/plcs/ns/plcslib/v1.0/data/contexts/OASIS/refdata/plcs-rdl";
        let classified = |class: &str| format!(r#"<ClassifiedAs><Classification classRef="{class}"/></ClassifiedAs>"#);
        writeln!(out, r#"<p:PlcsDataContainer xmlns:p="{PSM}">"#)?;
        for record in 0..self.records {
            let [year, month, day, hour, minute] = time_of(record);
            writeln!(out, r#"<ActivityActual uid="u{record}">"#)?;
            writeln!(out, r#"  <Id><Identifier id="SORTIE-{record}" idRoleRef="Activity_identification_code"/></Id>"#)?;
            write!(out, r#"  <DateTimeAssignment uid="d{record}">{}"#, classified("Date_actual_start"))?;
            write!(out, "<AssignedDate>{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:00Z</AssignedDate>")?;
            writeln!(out, "</DateTimeAssignment>\n</ActivityActual>")?;
        }
        writeln!(out, r#"<ProductAsIndividual uid="aircraft">"#)?;
        for record in 0..self.records {
            let activity = format!(r#"<AssignedActivity uidRef="u{record}"/>"#);
            writeln!(out, "  <ActivityAssignment>{}{activity}</ActivityAssignment>", classified("Product_usage"))?;
        }
        writeln!(out, "</ProductAsIndividual>")?;
        for class in ["Activity_identification_code", "Date_actual_start", "Product_usage"] {
            writeln!(out, r#"<ExternalOwlClass uid="{class}"><Class>{RDL}#{class}</Class></ExternalOwlClass>"#)?;
        }
        writeln!(out, "</p:PlcsDataContainer>")
    }
}

struct Part21<'a> {
    out: &'a mut dyn Write,
    line_end: &'static str,
    /// What follows each instance's values.
    extra: &'static str,
    count: usize,
    shared: HashMap<String, usize>,
    undated: Vec<usize>,
}

type Made = io::Result<usize>;

impl Part21<'_> {
    /// In the record, `_` stands for `'/IGNORE'` wherever it is a whole value.
    fn add(&mut self, entity: &str, values: impl Display) -> Made {
        self.count += 1;
        let values = values.to_string();
        let values: Vec<&str> = values.split(',').map(|value| if value == "_" { "'/IGNORE'" } else { value }).collect();
        write!(self.out, "#{}={entity}({}{});{}", self.count, values.join(","), self.extra, self.line_end)
            .map(|()| self.count)
    }

    fn once(&mut self, key: String, make: impl FnOnce(&mut Self) -> Made) -> Made {
        let made = self.shared.get(&key).copied().map_or_else(|| make(self), Ok)?;
        self.shared.insert(key, made);
        Ok(made)
    }

    fn classify(&mut self, item: usize, class: &str, urn: &str) -> Made {
        let library = self.once(urn.to_owned(), |it| it.add("EXTERNAL_CLASS_LIBRARY", format!("'{urn}',$")))?;
        let class = self.once(class.to_owned(), |it| it.add("EXTERNAL_CLASS", format!("_,'{class}',_,#{library}")))?;
        self.add("CLASSIFICATION_ASSIGNMENT", format!("#{class},(#{item}),_")).map(|_| item)
    }

    fn classified(&mut self, entity: &str, values: impl Display, class: &str, urn: &str) -> Made {
        let made = self.add(entity, values)?;
        self.classify(made, class, urn)
    }

    fn organization(&mut self) -> Made {
        self.once(OWNER.to_owned(), |it| {
            let made = it.add("ORGANIZATION", "_,_")?;
            it.classified("IDENTIFICATION_ASSIGNMENT", format!("'{OWNER}',_,$,(#{made})"), "Organization_name", STD)
                .map(|_| made)
        })
    }

    fn identified(&mut self, entity: &str, values: impl Display, id: impl Display, class: &str) -> Made {
        let (made, owner) = (self.add(entity, values)?, self.organization()?);
        let urn = if class.starts_with("Cumulative") { UK } else { STD };
        let identifier = self.classified("IDENTIFICATION_ASSIGNMENT", format!("'{id}',_,$,(#{made})"), class, urn)?;
        let values = format!("#{owner},_,(#{identifier})");
        self.classified("ORGANIZATION_OR_PERSON_IN_ORGANIZATION_ASSIGNMENT", values, "Owner_of", STD).map(|_| made)
    }

    fn date(
        &mut self,
        items: impl Display,
        class: &str,
        urn: &str,
        [year, month, day, hour, minute]: [usize; 5],
    ) -> Made {
        let (day, zone) =
            (self.add("CALENDAR_DATE", format!("{year},{month},{day}"))?, self.add("TIME_OFFSET", "0,$,.EXACT.")?);
        let time = self.add("LOCAL_TIME", format!("{hour},{minute},$,#{zone}"))?;
        let both = self.add("DATE_TIME", format!("#{day},#{time}"))?;
        self.classified("DATE_OR_DATE_TIME_ASSIGNMENT", format!("#{both},_,({items})"), class, urn)
    }

    /// The product's version. Its view is the next instance.
    fn product(&mut self, serial: usize) -> Made {
        self.once(format!("SN-{serial}"), |it| {
            let context = it.once("view".to_owned(), |it| {
                it.classified("VIEW_DEFINITION_CONTEXT", "_,_,_", "Support_stage", STD)
            })?;
            let product =
                it.identified("PRODUCT_AS_INDIVIDUAL", "_,_,_", format!("SN-{serial}"), "Serial_identification_code")?;
            let version = it.add("PRODUCT_AS_REALIZED", format!("_,_,#{product}"))?;
            it.add("PRODUCT_AS_INDIVIDUAL_VIEW", format!("_,_,_,#{context},(),#{version}")).map(|_| version)
        })
    }

    fn record(&mut self, fleet: Fleet, record: usize) -> io::Result<()> {
        let (product, template) = (self.product(fleet.product_of(record))?, template_of(record));
        let fault = fleet.fault_every.filter(|every| record % every == every - 1).map(|every| record / every % 4);
        if fault.is_none() && matches!(template, Template::Report) {
            return self.report(record, product + 1);
        }
        let method_class = "Activity_method_identification_code";
        let method =
            self.once("method".to_owned(), |it| it.identified("ACTIVITY_METHOD", "_,_,_,_", "Routine", method_class))?;
        let class = if fault == Some(0) { "Part_identification_code" } else { "Activity_identification_code" };
        let id = format!("ACTIVITY-{}", if fault == Some(1) { 0 } else { record });
        let activity = self.identified("ACTIVITY_ACTUAL", format!("_,_,_,#{method}"), id, class)?;
        let item = format!("#{activity}");
        match fault {
            Some(2) => return Ok(()),
            Some(3) => return self.date(&item, "Date_actual_start", STD, [2023, 2, 29, 12, 0]).map(drop),
            _ if self.undated.len() < fleet.sharing_a_date => self.undated.push(activity),
            _ => self.date(&item, "Date_actual_start", STD, time_of(record)).map(drop)?,
        }
        let usage = |activity: usize| format!("#{activity},(#{product}),_");
        match template {
            Template::Sortie | Template::Report => {
                self.classified("APPLIED_ACTIVITY_ASSIGNMENT", usage(activity), "Product_usage", STD)?;
                self.date(&item, "Date_actual_end", STD, time_of(record + 120))
            }
            Template::WorkDone => {
                let order =
                    self.identified("WORK_ORDER", "_,_,()", format!("WO-{record}"), "Work_order_identification_code")?;
                self.date(format!("#{order}"), "Date_actual_release", STD, time_of(0))?;
                let values = format!("_,_,_,#{method},#{order}");
                let directed = self.identified(
                    "DIRECTED_ACTIVITY",
                    values,
                    format!("DA-{record}"),
                    "Activity_identification_code",
                )?;
                self.classified("APPLIED_ACTIVITY_ASSIGNMENT", usage(directed), "Activity_input", STD)?;
                self.classified("APPLIED_ACTIVITY_ASSIGNMENT", usage(activity), "Activity_input", STD)?;
                self.add("ACTIVITY_HAPPENING", format!("_,_,{item},#{directed}"))
            }
            Template::Activity => {
                let note = self.classified(
                    "DOCUMENT",
                    format!("_,_,'See the fitter''s note #{record}; bay 4'"),
                    "Descriptor",
                    STD,
                )?;
                self.classified("DOCUMENT_ASSIGNMENT", format!("#{note},{item},_"), "Description", STD)
            }
        }
        .map(drop)
    }

    fn report(&mut self, record: usize, view: usize) -> io::Result<()> {
        let values = format!("_,_,_,#{view}");
        let property = self.identified(
            "ASSIGNED_PROPERTY",
            values,
            format!("REPORT-{record}"),
            "Cumulative_product_usage_identifier",
        )?;
        self.classify(property, "Cumulative_product_usage", UK)?;
        let unit =
            self.once("unit".to_owned(), |it| it.classified("CONTEXT_DEPENDENT_UNIT", "_,.F.", "kilometre", STD))?;
        let context = self.once("context".to_owned(), |it| {
            it.classified("NUMERICAL_REPRESENTATION_CONTEXT", "_,_,$,$", "Numerical_representation_context", STD)
        })?;
        let item = self.add("NUMERICAL_ITEM_WITH_UNIT", format!("_,#{unit},ANY_NUMBER_VALUE({record}.5)"))?;
        let value = self.add("PROPERTY_VALUE_REPRESENTATION", format!("_,_,_,#{context},(#{item})"))?;
        self.add("PROPERTY_REPRESENTATION", format!("_,#{property},#{value},_"))?;
        let name = format!("Clerk {}", record % 50);
        let recorder = self.once(name.clone(), |it| {
            let (person, employer) = (it.add("PERSON", format!("'{name}',$,$,$,$"))?, it.organization()?);
            it.add("PERSON_IN_ORGANIZATION", format!("#{person},#{employer},_"))
        })?;
        self.add("ORGANIZATION_OR_PERSON_IN_ORGANIZATION_ASSIGNMENT", format!("#{recorder},_,(#{property})"))?;
        self.date(format!("#{property}"), "Date_cumulative_product_usage_recorded", UK, time_of(record)).map(drop)
    }
}
