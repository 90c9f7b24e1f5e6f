//! Places in a text: as offsets while it is checked, and as lines and columns once there is something to report.

mod error;
mod location;
mod span;

pub use error::TextError;
pub use location::{Location, Locator};
pub use span::{FileId, Span};
