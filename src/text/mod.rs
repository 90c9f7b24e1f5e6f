//! Places in a text: as offsets while it is checked, and as lines and columns once there is something to report.

mod error;
mod extract;
#[allow(dead_code)]
mod grid;
mod location;
mod span;

pub use error::TextError;
pub use extract::{Extract, WantedPages};
pub use grid::{CellPlace, Grid, column_name};
pub use location::Location;
pub use span::{FileId, Span};
