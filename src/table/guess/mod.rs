//! Guesses what the columns of an unknown log mean, from their headers and their cells.

mod block;
mod section;
mod words;

use self::block::{Block, ColumnProfile};
use super::definition::{Kind, Table};
use super::duration;
use crate::source::Source;
use crate::step::forms::csv;

/// A text is guessed from so much of its start.
const OPENING_BYTES: usize = 4 << 20;
/// A flight or a journey that lasts more of its unit than this is counted in minutes.
const MOST_HOURS: f64 = 24.0;

/// A first `[[table]]` section for a log.
#[derive(Default)]
pub struct Guess {
    pub table: String,
    pub sheet: Option<String>,
    /// Those of the log. Where it has no header row, they are the letters of its columns.
    pub headers: Vec<String>,
    pub has_header_row: bool,
    /// For some columns of the table, the headers that fill them.
    pub columns: Vec<(String, Vec<String>)>,
    pub build: Vec<(String, String)>,
    pub values: Vec<(String, String)>,
    /// The mandatory columns for which the log has nothing.
    pub open: Vec<String>,
    pub missing: Vec<&'static str>,
    pub until: Option<String>,
    pub overnight: bool,
    pub is_in_minutes: bool,
    pub has_unsettled_dates: bool,
    /// The headers of mandatory columns that some rows leave empty, each with the number of those rows.
    pub gaps: Vec<(String, usize)>,
}

/// Gives each role the column that fits it best, and no column two roles.
struct Roles<'p> {
    profiles: &'p [ColumnProfile],
    taken: Vec<usize>,
}

impl Roles<'_> {
    fn by_header(&self, role: &str, suits: impl Fn(&ColumnProfile) -> bool) -> Option<usize> {
        let open =
            self.open(suits).filter_map(|index| Some((words::misfit(role, &self.profiles[index].header)?, index)));
        open.min().map(|(_, index)| index)
    }

    fn open(&self, suits: impl Fn(&ColumnProfile) -> bool) -> impl Iterator<Item = usize> {
        let is_open = move |index: &usize| {
            let profile = &self.profiles[*index];
            !self.taken.contains(index) && !profile.header.is_empty() && profile.filled > 0 && suits(profile)
        };
        (0..self.profiles.len()).filter(is_open)
    }

    fn take(&mut self, role: &str, suits: impl Fn(&ColumnProfile) -> bool) -> Option<usize> {
        self.by_header(role, suits).inspect(|index| self.taken.push(*index))
    }

    /// The columns that give the day: a year, a month and a day, or else one column of dates.
    fn take_day(&mut self) -> Vec<usize> {
        let named = |word| self.open(|it| it.has_numbers && words::of(&it.header) == [word]).next();
        let day = match ["year", "month", "day"].map(named) {
            [Some(year), Some(month), Some(day)] => vec![year, month, day],
            _ => self
                .by_header("date", |it| it.has_dates)
                .or_else(|| self.open(|it| it.has_dates).next())
                .into_iter()
                .collect(),
        };
        self.taken.extend(&day);
        day
    }
}

impl Guess {
    /// Gives nothing for a file that has no columns.
    pub fn of(source: &Source, tables: &[Table]) -> Option<Self> {
        let (text, cut);
        let sheets = match source.grid.get() {
            Some(grid) => {
                text = &source.text[..];
                &grid.sheets
            }
            None => {
                text = &source.text[..source.text.floor_char_boundary(OPENING_BYTES)];
                let (delimiters, start) = csv::delimiters(text);
                cut = delimiters.iter().map(|delimiter| csv::read(text, start, *delimiter)).collect::<Vec<_>>();
                &cut
            }
        };
        let block = sheets.iter().rev().flat_map(|sheet| Block::all(sheet, text)).max_by_key(Block::rank)?;
        let profiles = block.profiles();
        let name = likeliest_table(&profiles, block.header.is_some());
        let table = tables.iter().rfind(|table| table.name == name).filter(|_| profiles.len() > 1)?;
        let mut guess = Self {
            table: table.name.clone(),
            sheet: block.sheet.name.clone().filter(|_| sheets.len() > 1),
            headers: profiles.iter().map(|it| it.header.clone()).filter(|it| !it.is_empty()).collect(),
            has_header_row: block.header.is_some(),
            missing: block.missing(),
            until: block.next.and_then(|row| block.texts(row).next()).map(|text| text.into_owned()),
            ..Self::default()
        };
        guess.find_columns(table, &block, &profiles);
        Some(guess)
    }

    fn find_columns(&mut self, table: &Table, block: &Block<'_>, profiles: &[ColumnProfile]) {
        let mut roles = Roles { profiles, taken: Vec::new() };
        let mut found: Vec<(&str, Vec<usize>)> = Vec::new();
        let day = roles.take_day();
        let is_day_alone = !day.is_empty() && !day.iter().any(|it| profiles[*it].has_full_times);
        let is_clock = |it: &ColumnProfile| {
            is_day_alone && (it.has_clocks || it.has_numbers && it.median > MOST_HOURS && it.median <= 2400.0)
        };
        let start_time = roles.take("start_time", is_clock);
        self.has_unsettled_dates = day.iter().any(|it| profiles[*it].has_unsettled_dates);
        for (_, column) in table.declared() {
            let name = column.name.as_str();
            let cells: Vec<usize> = match column.kind {
                Kind::Time => day.iter().copied().chain(start_time).collect(),
                Kind::End => match (
                    roles.take("end_date", |it| it.has_dates),
                    start_time.and_then(|_| roles.take("end_time", is_clock)),
                ) {
                    (Some(own_day), time) => [own_day].into_iter().chain(time).collect(),
                    (None, Some(time)) => {
                        self.overnight = start_time.is_some_and(|start| ends_earlier(block, start, time));
                        day.iter().copied().chain([time]).collect()
                    }
                    (None, None) => Vec::new(),
                },
                kind if kind.is_number() => {
                    let by_cells =
                        |roles: &Roles<'_>| roles.open(|it| it.has_clocks).next().filter(|_| block.header.is_none());
                    roles
                        .take(name, |it| it.has_numbers || it.has_clocks)
                        .or_else(|| by_cells(&roles).filter(|_| kind == Kind::Duration))
                        .into_iter()
                        .collect()
                }
                _ if name == "id" => {
                    roles.by_header(name, |it| it.distinct == it.filled && !it.has_dates).into_iter().collect()
                }
                _ if name == "product" && block.header.is_none() => {
                    let codes = roles.open(|it| it.has_codes && !it.has_numbers && !it.has_clocks);
                    codes.max_by_key(|it| profiles[*it].distinct).into_iter().collect()
                }
                _ => roles.take(name, |it| !it.has_dates).into_iter().collect(),
            };
            found.extend((!cells.is_empty()).then_some((name, cells)));
        }
        let headers = |cells: &[usize]| cells.iter().map(|it| profiles[*it].header.clone()).collect::<Vec<_>>();
        self.columns = found.iter().map(|(name, cells)| ((*name).to_owned(), headers(cells))).collect();
        let first = |name: &str| found.iter().find(|(it, _)| *it == name).map(|(_, cells)| cells[0]);
        self.is_in_minutes = first("duration").is_some_and(|it| profiles[it].median > MOST_HOURS);
        let unit = first("value").and_then(|it| {
            words::of(&profiles[it].header).iter().filter(|it| it.len() > 1).find_map(|it| duration::unit(it))
        });
        self.values.extend(unit.filter(|_| first("unit").is_none()).map(|unit| ("unit".to_owned(), unit.to_owned())));

        let ingredients = headers(&first("product").into_iter().chain(day.iter().copied()).collect::<Vec<_>>());
        let pattern: String = ingredients.iter().map(|header| format!("{{{header}}}-")).collect::<String>() + "{n}";
        for group in &table.required {
            let names = || group.iter().map(|column| table.columns[*column].name.as_str());
            match (names().find_map(first), names().next()) {
                (Some(column), _) => {
                    let empty = block.rows.iter().filter(|row| block.text(row, column as u32).is_empty()).count();
                    self.gaps.extend((empty > 0).then(|| (profiles[column].header.clone(), empty)));
                }
                (None, Some(name @ ("id" | "work_order"))) => self.build.push((name.to_owned(), pattern.clone())),
                (None, Some(name)) if !self.values.iter().any(|(it, _)| it == name) => self.open.push(name.to_owned()),
                (None, _) => {}
            }
        }
    }
}

fn likeliest_table(profiles: &[ColumnProfile], has_header: bool) -> &'static str {
    let roles = Roles { profiles, taken: Vec::new() };
    let has = |role, suits: fn(&ColumnProfile) -> bool| has_header && roles.by_header(role, suits).is_some();
    let is_timed = has("duration", |it| it.has_numbers || it.has_clocks) || has("start_time", |it| it.has_clocks);
    match () {
        () if has("work", |_| true) => "work",
        () if !is_timed && has("value", |it| it.has_numbers) => "readings",
        () => "usage",
    }
}

/// Whether some row's end is earlier in the day than its start.
fn ends_earlier(block: &Block<'_>, start: usize, end: usize) -> bool {
    let clock = |row, column: usize| block.text(row, column as u32).replace(':', "").parse::<u32>().ok();
    block.rows.iter().any(|row| clock(row, start).zip(clock(row, end)).is_some_and(|(start, end)| end < start))
}
