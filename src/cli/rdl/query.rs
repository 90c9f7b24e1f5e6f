//! `plcs rdl query`.

use std::io::{self, Write};
use std::path::Path;

use oxigraph::model::{Term, Triple};
use oxigraph::sparql::results::{QueryResultsFormat, QueryResultsSerializer};
use oxigraph::sparql::{QueryResults, QuerySolution, Variable};

use super::Console;
use crate::base::error::Error;
use crate::base::visible::visible;
use crate::cli::setup::{input, is_standard_stream};
use crate::rdl::ReferenceData;

/// A longer value pushes only its own row to the right.
const WIDEST_COLUMN: usize = 80;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The query, a file that holds it, or - for standard input
    query: String,

    /// How to print the answer to SELECT or ASK; a graph is always Turtle
    #[arg(long, value_name = "F", default_value = "table")]
    format: Format,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
    Tsv,
    Json,
    Xml,
}

impl Format {
    fn serializer(self) -> Option<QueryResultsSerializer> {
        Some(QueryResultsSerializer::from_format(match self {
            Self::Table => return None,
            Self::Csv => QueryResultsFormat::Csv,
            Self::Tsv => QueryResultsFormat::Tsv,
            Self::Json => QueryResultsFormat::Json,
            Self::Xml => QueryResultsFormat::Xml,
        }))
    }
}

pub fn run(args: &Args, rdl: &ReferenceData, console: &Console) -> Result<(), Error> {
    let path = Path::new(&args.query);
    let text =
        if is_standard_stream(path) || path.is_file() { input(path).into_source()?.text } else { args.query.clone() };
    rdl.query(&text, |answer| print(answer, args.format, rdl, console))
}

/// Each answer is complete before any of it is printed, so that a failure leaves no half of a table.
fn print(answer: QueryResults<'_>, format: Format, rdl: &ReferenceData, console: &Console) -> Result<(), Error> {
    match (answer, format.serializer()) {
        (QueryResults::Boolean(answer), None) => console.print(|out| writeln!(out, "{answer}")),
        (QueryResults::Boolean(answer), Some(format)) => {
            console.print(|out| end_line(format.serialize_boolean_to_writer(Vec::new(), answer)?, out))
        }
        (QueryResults::Graph(triples), format) => {
            if format.is_some() {
                console.unused_option("--format", "a graph is always printed as Turtle");
            }
            let triples: Vec<Triple> = triples.collect::<Result<_, _>>().map_err(ReferenceData::query_failed)?;
            console.print(|out| rdl.write_turtle(&triples, out))
        }
        (QueryResults::Solutions(solutions), format) => {
            let variables = solutions.variables().to_vec();
            let rows: Vec<QuerySolution> = solutions.collect::<Result<_, _>>().map_err(ReferenceData::query_failed)?;
            console.print(|out| match format {
                None => out.write_all(table(&variables, &rows).as_bytes()),
                Some(format) => {
                    let mut writer = format.serialize_solutions_to_writer(Vec::new(), variables)?;
                    rows.iter().try_for_each(|row| writer.serialize(row))?;
                    end_line(writer.finish()?, out)
                }
            })
        }
    }
}

fn end_line(answer: Vec<u8>, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(&answer)?;
    if answer.ends_with(b"\n") { Ok(()) } else { writeln!(out) }
}

fn table(variables: &[Variable], solutions: &[QuerySolution]) -> String {
    let shown = |term: &Option<Term>| match term {
        Some(Term::NamedNode(node)) => visible(node.as_str()).into_owned(),
        Some(Term::Literal(literal)) => visible(literal.value()).into_owned(),
        Some(other) => other.to_string(),
        None => String::new(),
    };
    let heading: Vec<String> = variables.iter().map(Variable::to_string).collect();
    let rows: Vec<Vec<String>> =
        [heading].into_iter().chain(solutions.iter().map(|row| row.values().iter().map(shown).collect())).collect();
    let width_of =
        |column| rows.iter().filter_map(|row| row.get(column)).map(|cell: &String| cell.chars().count()).max();
    let widths: Vec<usize> =
        (0..variables.len()).map(|column| width_of(column).unwrap_or(0).min(WIDEST_COLUMN)).collect();
    let line = |row: &Vec<String>| {
        let cells: Vec<String> = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:<width$}")).collect();
        cells.join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
