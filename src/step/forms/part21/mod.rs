//! Reads and writes ISO 10303-21 exchange files.

mod cursor;
mod entities;
mod extent;
mod guess;
mod header;
mod header_entries;
mod header_texts;
mod laxity;
mod links;
mod names;
mod new_instances;
mod notation;
mod recent;
mod records;
mod recovery;
mod scan;
mod sections;
mod strings;
mod usual;
mod values;
mod write;

use rayon::prelude::*;

pub use header::time_stamp;
pub use notation::NOTATION;
pub use write::{Heading, Numbers, proper_real, write};

use super::Reading;
use crate::base::error::Error;
use crate::base::limits;
use crate::base::text::{Span, free_number};
use crate::finding::{Code, Finding, Findings, Patch};
use crate::source::Source;
use crate::step::dataset::{Dataset, Id, KindId, Kinds, Name, Target, Value};
use names::Names;
use records::Run;

/// Small enough to stay in a core's cache and to share out evenly, large enough that most references stay inside.
const RUN_BYTES: usize = 1 << 20;

pub fn read(source: &Source) -> Result<Reading<'_>, Error> {
    read_in_runs(source, RUN_BYTES)
}

fn read_in_runs(source: &Source, run_bytes: usize) -> Result<Reading<'_>, Error> {
    let text = source.text.as_str();
    let sections::Sections { mut runs, mut findings, laxities, schema_names, allows_utf8, is_partial, anchored } =
        sections::read(text, run_bytes)?;
    // Of a file that is no exchange at all, the encoding is beside the point.
    if !runs.is_empty() || !findings.iter().any(Finding::is_error) {
        findings.extend(laxities.into_findings(source, allows_utf8));
    }

    let mut findings = Findings::from_iter(findings);
    let mut kinds = Kinds::default();
    let mut translations: Vec<Vec<KindId>> = Vec::with_capacity(runs.len());
    let mut count = 0;
    for run in &mut runs {
        translations.push(
            run.kinds.drain(..).map(|kind| kinds.intern(kind.spelling, kind.is_broken)).collect::<Result<_, _>>()?,
        );
        run.findings.heads_mut().for_each(|head| head.set_subject(head.subject().map(|index| index + count as u32)));
        findings.append(std::mem::take(&mut run.findings));
        count += run.block.len();
        if count > limits::INSTANCES {
            return Err(limits::too_many_instances());
        }
    }

    let (names, duplicates) = define_names(text, &runs, count);
    let is_dangling = |name: &Span| !is_partial && names.find(Name::Long(&cursor::unwrapped(name.of(text)))).is_none();
    findings.extend(anchored.into_iter().filter(is_dangling).map(|name| {
        let message = format!("an anchor refers to {}, which is not in the file", cursor::unwrapped(name.of(text)));
        Finding::new(Code::DanglingReference, name, message).help("add that instance, or remove the anchor")
    }));
    let resolve = |(Run { mut block, .. }, translation): (Run, Vec<KindId>)| {
        block.kinds.iter_mut().for_each(|kind| *kind = translation[kind.index()]);
        block.resolve(text, |name| {
            let is_value_in_another_file = matches!(name, Name::Long(name) if name.starts_with('@'));
            names.find(name).map(|id| if is_value_in_another_file { Target::Unknowable } else { Target::Instance(id) })
        });
        block
    };
    let blocks = runs.into_par_iter().zip(translations).with_max_len(1).map(resolve).collect();
    let mut dataset = Dataset::new(text, NOTATION, kinds.into_vec(), blocks);
    dataset.is_partial = is_partial;
    findings.extend(duplicates.iter().map(|(first, later)| duplicate(&dataset, *first, *later)));
    dataset.ambiguous.extend(duplicates.iter().map(|(first, _)| first));
    dataset.mark_broken(duplicates.iter().map(|(_, later)| *later));
    findings.change(
        |head| head.code == Code::Nonconforming && head.applicability().is_none(),
        |finding| {
            if finding.identity.as_deref() == Some(laxity::NAME_ZERO) {
                finding.patch = renaming(&dataset, finding.span).map(Box::new);
            }
        },
    );
    Ok(Reading { dataset, findings, schema_names })
}

/// Gives the instance whose name has this span a free one, also where it is referred to.
fn renaming(dataset: &Dataset<'_>, name: Span) -> Option<Patch> {
    let named =
        dataset.ids().find(|id| dataset.start(*id) == name.start).filter(|id| !dataset.ambiguous.contains(id))?;
    let references = dataset.ids().flat_map(|id| dataset.values(id)).flat_map(Value::references);
    let places = references.filter(|(_, target)| *target == named).map(|(value, _)| value.span());
    let free = format!("#{}", free_number(dataset.text, "#"));
    Some(Patch::safe(places.chain([name]).map(|place| (place, free.clone()))))
}

/// Also returns each later record of a name, after the first.
fn define_names(text: &str, runs: &[Run], count: usize) -> (Names, Vec<(Id, Id)>) {
    let mut names = Names::with_room(count, runs.par_iter().map(|run| run.names.largest()).max().unwrap_or(0));
    let written = |run: &Run, record: usize| (NOTATION.instance_name)(text, run.block.start(record)?);
    let duplicates = runs.iter().flat_map(|run| names.define_run(&run.names, |record| written(run, record))).collect();
    (names, duplicates)
}

fn duplicate(dataset: &Dataset<'_>, first: Id, later: Id) -> Finding {
    let name = dataset.name(later).unwrap_or_default();
    let span_of = |id: Id| {
        let start = dataset.start(id) as usize;
        Span::new(start, (NOTATION.value_end)(dataset.text, start))
    };
    let finding = Finding::new(Code::DuplicateId, span_of(later), format!("the instance name {name} is used twice"));
    // Which of the two is the later changes when the file is reordered.
    Finding { identity: Some("instance name".to_owned()), ..finding }
        .on(later)
        .label("this record is set aside")
        .related(span_of(first), format!("the first {name}, which stands"))
        .help("give this record a name that no other has, and change the references that mean it")
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::step::dataset::Data;

    const PIECES: [&str; 19] = [
        "#N=U(0012,7,12345,.A_B.,.A_B.,(#1),((#2),#3),V(.A_B.),1.5,'',#0001);\n",
        "#N = W ( 'a' , #1 , ( #2 ) , 3 , $ ) ;\n",
        "#9N=X((#123456789),#12345678,*);\n",
        "#N=A('plain',#1,(#2,#3),$);\n",
        "#N=B('x;\n#7=C(''y'');\n#8=D(#1);',.E.);",
        "/* ;\n#9=E('z'); */",
        "#N=F('a);\n#5=G(',1.5);\r\n",
        "#N=(H()I(J(2)));\n",
        "#N=K('unclosed,$);\n",
        "#N=L('it's',#N);\n",
        "#N=M(1,,2);\n",
        "#N=O(‘curly’,#4)\n",
        "#1=P('again');",
        "ENDSEC;\nDATA;\n",
        "#N=Q('\\S\\';#3=R(','ü\\');\n",
        "#N=s(1e5);\n",
        "/* unclosed\n",
        "#N=T\nU(#1\n0,'wr\napped');",
        ";",
    ];

    const VALUES: [&str; 22] = [
        "'/IGNORE'",
        "'/IGNORE''d'",
        "''",
        "'a,b)'",
        "'it''s'",
        "'a text of sixty-two bytes, which is the most that is read fast'",
        "'a text that is too long for its length to be kept in the word itself'",
        "#2",
        "#002",
        "#12345678",
        "#123456789",
        "(#2)",
        "(#2,#1)",
        "()",
        "$",
        "0",
        "0070",
        "12345",
        "-1",
        "1.5",
        ".A_B.",
        "T(.A_B.)",
    ];

    fn shown(value: Value<'_>) -> String {
        match value.data() {
            Data::List(members) => format!("{:?}", members.map(shown).collect::<Vec<_>>()),
            _ => format!("{:?}", (value.span(), value.reference(), value.untyped().scalar_text())),
        }
    }

    fn outcome(source: &Source, run_bytes: usize) -> (Vec<String>, Vec<Finding>) {
        let Reading { dataset, findings, .. } = read_in_runs(source, run_bytes).unwrap();
        let mut findings: Vec<Finding> = findings.iter().collect();
        let record = |id| format!("{:?} {:?}", dataset.kind(id), dataset.values(id).map(shown).collect::<Vec<_>>());
        findings.sort_by_key(|finding| (finding.span, finding.code));
        (dataset.ids().map(record).collect(), findings)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(21), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn where_a_file_is_split_changes_nothing(
            pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 1..40),
            run_bytes in 1usize..120,
        ) {
            let body: String = pieces.iter().zip(1..).map(|(piece, name)| piece.replace("N=", &format!("{name}=")).replace("#N", &format!("#{name}"))).collect();
            let source = Source::from_text("", format!("DATA;\n{body}ENDSEC;\nEND-ISO-10303-21;\n"));
            prop_assert_eq!(outcome(&source, run_bytes), outcome(&source, usize::MAX));
        }

        /// A space before each separator keeps every value from the quick way of reading, and a long record keeps its
        /// places where a short one is read again.
        #[test]
        fn a_value_is_the_same_however_it_is_read(values in prop::collection::vec(prop::sample::select(&VALUES[..]), 1..12)) {
            let read_with = |separator: &str, padding: usize| {
                let (values, padding) = (values.join(separator), " ".repeat(padding));
                let text = format!("#1=A({padding}{values}{});\n#2=B();{}", separator.trim_end_matches(','), " ".repeat(100));
                let source = Source::from_text("", text);
                let Reading { dataset, .. } = read(&source).unwrap();
                let parts = |value: Value<'_>| {
                    let texts = value.members().map(|it| (it.span().of(&source.text), it.untyped().scalar_text()));
                    format!("{:?}", (value.span().of(&source.text), value.integer(), value.reference(), texts.collect::<Vec<_>>()))
                };
                (dataset.values(Id(0)).map(parts).collect::<Vec<_>>(), dataset.values(Id(0)).map(|it| it.span().of(&source.text).to_owned()).collect::<Vec<_>>())
            };
            let (quick, written) = read_with(",", 0);
            prop_assert_eq!(&written, &values);
            prop_assert_eq!(&quick, &read_with(" ,", 0).0);
            prop_assert_eq!(&quick, &read_with(",", 600).0);
        }
    }
}
