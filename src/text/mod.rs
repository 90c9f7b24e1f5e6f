//! Places in a text: as offsets while it is checked, and as lines and columns once there is something to report.

mod error;
mod extract;
mod grid;
mod location;
mod span;

pub use error::TextError;
pub use extract::{Extract, WantedPages};
pub use grid::{Cell, CellPlace, Content, Grid, Row, Sheet, column_name};
pub use location::Location;
pub use span::{FileId, Span};
