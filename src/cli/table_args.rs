//! The options that say how a table is read, which the commands that read data share.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::source::NamedEncoding;
use crate::table::settings::{DateOrder, Locale, Zone};

const ORDERS: [DateOrder; 2] = [DateOrder::DayFirst, DateOrder::MonthFirst];

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Tables")]
pub struct TableArgs {
    /// The time zone of times that give none: UTC, +01:00 or Europe/London [default: UTC, with a warning]
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true, global = true)]
    zone: Option<Zone>,

    /// How a date such as 04/03/2024 is read [default: as a day past 12 in the table shows]
    #[arg(long, value_name = "ORDER", global = true)]
    #[arg(value_parser = PossibleValuesParser::new(ORDERS.map(DateOrder::name)).try_map(order_named))]
    dates: Option<DateOrder>,

    /// The encoding of tables and calls that are not Unicode: windows-1251 or Shift_JIS [default: a guess]
    #[arg(long, value_name = "NAME", global = true)]
    encoding: Option<NamedEncoding>,
}

fn order_named(name: String) -> Result<DateOrder, &'static str> {
    ORDERS.into_iter().find(|order| order.name() == name).ok_or("there is no such order")
}

impl TableArgs {
    pub fn locale(&self) -> Locale {
        Locale { zone: self.zone.clone(), dates: self.dates, decimal: None, encoding: self.encoding }
    }
}
