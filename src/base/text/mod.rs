//! Places in a text: as offsets while it is checked, and as lines and columns once there is something to report.

mod error;
mod extract;
mod grid;
mod lines;
mod location;
mod span;

pub use error::TextError;
pub use extract::{Extract, WantedPages};
pub use grid::{Cell, CellPlace, Content, Grid, Row, Sheet, SheetHeader, column_name};
pub use lines::{free_number, line_end, lines_before, with_own_lines};
pub use location::Location;
pub use span::{FileId, Span};
