//! Answers a query that can only read the tables, within a budget that is the same on every machine.

use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use rusqlite::config::DbConfig;
use rusqlite::hooks::{AuthAction, AuthContext, Authorization};
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode, Statement};

use super::tables::unbuilt;
use super::{Database, clock};
use crate::base::error::Error;
use crate::base::text::Span;
use crate::delivery::ExportCell;

/// A query may take this many steps of SQLite's machine, and `STEPS_FOR_A_ROW` more for each row of the tables.
const STEPS: u64 = 20_000_000;
const STEPS_FOR_A_ROW: u64 = 2_000;
const STEPS_BETWEEN_CHECKS: u16 = 1_000;
/// For SQLite's heap with the tables in it, and again for the answer. SQLite has one such limit for the whole process.
const MOST_GIBIBYTES: u64 = 2;
const MOST_BYTES: u64 = MOST_GIBIBYTES << 30;
/// What a cell of the answer counts for beside its text. It is fixed so that the budget is the same in the page.
const CELL_BYTES: u64 = 32;
const LONGEST_VALUE_IN_MEBIBYTES: i32 = 16;

const PARAMETERS: [&str; 2] = [":first_day", ":last_day"];
/// Functions that SQLite presents as tables, and that read only their arguments.
const TABLE_FUNCTIONS: [&str; 2] = ["json_each", "json_tree"];
/// SQLite has these in the page and not in the program. A query must mean the same in both, so neither offers them.
const MATH_FUNCTIONS: &str = "acos acosh asin asinh atan atan2 atanh ceil ceiling cos cosh degrees exp floor ln log log10 \
    log2 mod pi pow power radians sin sinh sqrt tan tanh trunc";
const ONLY_READS: &str = "a query can only read the tables, with one SELECT";

/// The first day and the last, as in `2024-03-31`.
pub type Period<'a> = [&'a str; 2];

/// A database that can only be asked.
pub struct Confined {
    connection: Connection,
    most_steps: u64,
    steps: Arc<AtomicU64>,
    /// Why the authorizer last refused. SQLite's own message does not say.
    refusal: Arc<Mutex<Option<String>>>,
}

/// A query that has been found sound.
pub struct Query<'a> {
    database: &'a Confined,
    statement: Statement<'a>,
}

pub struct Answer {
    /// There is at least one, and no two are alike.
    pub columns: Vec<String>,
    cells: Vec<ExportCell<'static>>,
}

#[derive(Debug)]
pub enum QueryError {
    /// The query does not parse, tries what is forbidden, or fails. The offset is in bytes, where it is known.
    Faulty { message: String, offset: Option<usize> },
    /// The query may be sound, and needs more than it is allowed.
    OverBudget(String),
}

impl Database {
    pub fn confine(mut self) -> Result<Confined, Error> {
        let refusal = Arc::default();
        self.add_indexes().and_then(|()| self.restrict(Arc::clone(&refusal))).map_err(unbuilt)?;
        let (most_steps, steps) = (STEPS + STEPS_FOR_A_ROW * self.rows, Arc::new(AtomicU64::new(0)));
        let taken = Arc::clone(&steps);
        let is_spent = move || taken.fetch_add(STEPS_BETWEEN_CHECKS.into(), Ordering::Relaxed) >= most_steps;
        self.connection.progress_handler(STEPS_BETWEEN_CHECKS.into(), Some(is_spent)).map_err(unbuilt)?;
        Ok(Confined { connection: self.connection, most_steps, steps, refusal })
    }

    fn restrict(&mut self, refusal: Arc<Mutex<Option<String>>>) -> rusqlite::Result<()> {
        let connection = &mut self.connection;
        // These are the aggregates, and the functions that SQLite marks as deterministic.
        let pure = "SELECT name FROM pragma_function_list WHERE builtin AND (type <> 's' OR flags & 2048)";
        let functions = connection.prepare(pure)?.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?;
        let tables = self.tables.iter().map(|(name, _)| name.as_str()).chain(TABLE_FUNCTIONS);
        let allowed = Allowed { tables: tables.map(str::to_ascii_lowercase).collect(), functions };
        clock::guard(connection)?;
        connection.execute_batch(&format!("PRAGMA query_only = ON; PRAGMA hard_heap_limit = {MOST_BYTES}"))?;
        // A misspelt column in double quotes would otherwise be taken for a text.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DQS_DML, false)?;
        connection.set_limit(Limit::SQLITE_LIMIT_ATTACHED, 0)?;
        connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, LONGEST_VALUE_IN_MEBIBYTES << 20)?;
        connection.authorizer(Some(move |context: AuthContext<'_>| {
            let Some(reason) = allowed.objection(&context) else { return Authorization::Allow };
            *refusal.lock().unwrap_or_else(PoisonError::into_inner) = Some(reason);
            Authorization::Deny
        }))
    }
}

/// The names are in lower case.
struct Allowed {
    tables: HashSet<String>,
    functions: HashSet<String>,
}

impl Allowed {
    fn objection(&self, context: &AuthContext<'_>) -> Option<String> {
        match context.action {
            AuthAction::Select | AuthAction::Recursive => None,
            AuthAction::Read { table_name, column_name } => {
                let name = table_name.to_ascii_lowercase();
                // SQLite also reports a table of a WITH clause, where no column of it is used.
                let is_internal = ["sqlite_", "pragma_", "dbstat"].iter().any(|start| name.starts_with(start));
                let is_allowed = self.tables.contains(&name) || column_name.is_empty() && !is_internal;
                (!is_allowed).then(|| format!("a query cannot read {table_name}"))
            }
            AuthAction::Function { function_name } => match function_name.to_ascii_lowercase() {
                name if MATH_FUNCTIONS.split(' ').any(|it| it == name) => Some(format!("no such function: {name}")),
                name if self.functions.contains(&name) => None,
                name if name.starts_with("current_") => Some(clock::REFUSAL.to_owned()),
                name => Some(format!("a query cannot call {name}(), which depends on more than its arguments")),
            },
            _ => Some(ONLY_READS.to_owned()),
        }
    }
}

impl Confined {
    /// Finds the faults that do not depend on the rows, so empty tables will do for that.
    pub fn prepare(&self, sql: &str) -> Result<Query<'_>, QueryError> {
        self.renew_budget();
        let statement = self.connection.prepare(sql).map_err(|cause| self.explain(cause, sql))?;
        if !statement.readonly() || statement.is_explain() != 0 || statement.column_count() == 0 {
            return Err(QueryError::faulty(ONLY_READS));
        }
        if let Some(offset) = clock::first_use(sql) {
            return Err(QueryError::Faulty { message: clock::REFUSAL.to_owned(), offset: Some(offset) });
        }
        let mut names = (1..=statement.parameter_count()).map(|place| statement.parameter_name(place).unwrap_or("?"));
        if let Some(name) = names.find(|name| !PARAMETERS.contains(name)) {
            let message = format!("there is no parameter {name}, only {}", PARAMETERS.join(" and "));
            return Err(QueryError::Faulty { message, offset: sql.find(name) });
        }
        Ok(Query { database: self, statement })
    }

    /// The steps of an earlier query must not count against the next.
    fn renew_budget(&self) {
        self.steps.store(0, Ordering::Relaxed);
    }

    fn explain(&self, cause: rusqlite::Error, whole: &str) -> QueryError {
        let refusal = self.refusal.lock().unwrap_or_else(PoisonError::into_inner).take();
        let (message, offset) = match (cause.sqlite_error_code(), cause) {
            (Some(ErrorCode::OperationInterrupted), _) => {
                return QueryError::OverBudget(format!("the query takes more than {} steps", self.most_steps));
            }
            (Some(ErrorCode::OutOfMemory), _) => return QueryError::out_of_memory(),
            (Some(ErrorCode::TooBig), _) => {
                let message = format!("the query makes a value of more than {LONGEST_VALUE_IN_MEBIBYTES} MiB");
                return QueryError::OverBudget(message);
            }
            // The offset is in the part of the text that was left when the statement began.
            (_, rusqlite::Error::SqlInputError { msg, sql, offset, .. }) => {
                (msg, usize::try_from(offset).ok().map(|offset| whole.len().saturating_sub(sql.len()) + offset))
            }
            (_, rusqlite::Error::MultipleStatement | rusqlite::Error::Empty) => (ONLY_READS.to_owned(), None),
            (_, cause) => (cause.to_string(), None),
        };
        QueryError::Faulty { message: refusal.unwrap_or(message), offset }
    }
}

impl Query<'_> {
    pub fn needs_period(&self) -> bool {
        self.statement.parameter_count() > 0
    }

    /// A second column of one name gets a number, as in `id:1`.
    pub fn columns(&self) -> Vec<String> {
        let mut columns: Vec<String> = Vec::new();
        for name in self.statement.column_names() {
            let mut candidates = [name.to_owned()].into_iter().chain((1..).map(|number| format!("{name}:{number}")));
            columns.extend(candidates.find(|name| !columns.iter().any(|it| it.eq_ignore_ascii_case(name))));
        }
        columns
    }

    pub fn run(mut self, period: Option<Period<'_>>) -> Result<Answer, QueryError> {
        if self.needs_period() && period.is_none() {
            return Err(QueryError::faulty("the query uses :first_day or :last_day, and no period is given"));
        }
        let (database, columns) = (self.database, self.columns());
        let explain = |cause| database.explain(cause, "");
        database.renew_budget();
        for (name, day) in PARAMETERS.into_iter().zip(period.into_iter().flatten()) {
            if let Some(place) = self.statement.parameter_index(name).map_err(explain)? {
                self.statement.raw_bind_parameter(place, day).map_err(explain)?;
            }
        }
        let (mut rows, mut cells, mut bytes) = (self.statement.raw_query(), Vec::new(), 0);
        while let Some(row) = rows.next().map_err(explain)? {
            for (place, name) in columns.iter().enumerate() {
                let value = row.get_ref(place).map_err(explain)?;
                bytes += CELL_BYTES + value.as_bytes().map_or(0, |text| text.len() as u64);
                if bytes > MOST_BYTES {
                    return Err(QueryError::out_of_memory());
                }
                let blob = || QueryError::faulty(format!("the column {name} holds a blob, which hex() makes a text"));
                cells.push(cell(value).ok_or_else(blob)?);
            }
        }
        Ok(Answer { columns, cells })
    }
}

fn cell(value: ValueRef<'_>) -> Option<ExportCell<'static>> {
    Some(match value {
        ValueRef::Null => ExportCell::Unknown,
        ValueRef::Integer(number) => ExportCell::Integer(number),
        ValueRef::Real(number) => ExportCell::Number(number),
        ValueRef::Text(text) => ExportCell::Text(String::from_utf8_lossy(text).into_owned().into()),
        ValueRef::Blob(_) => return None,
    })
}

impl Answer {
    pub fn rows(&self) -> std::slice::Chunks<'_, ExportCell<'static>> {
        self.cells.chunks(self.columns.len())
    }
}

impl QueryError {
    fn faulty(message: impl Into<String>) -> Self {
        Self::Faulty { message: message.into(), offset: None }
    }

    fn out_of_memory() -> Self {
        Self::OverBudget(format!("the query needs more than {MOST_GIBIBYTES} GiB of memory"))
    }

    /// `path` names the query's text.
    pub fn placed(self, path: &str, sql: &str) -> Error {
        match self {
            Self::Faulty { message, offset: Some(offset) } => {
                Error::new(message).at(path, sql, Span::at(sql.floor_char_boundary(offset)))
            }
            Self::Faulty { message, offset: None } | Self::OverBudget(message) => Error::new(message).in_file(path),
        }
    }
}
