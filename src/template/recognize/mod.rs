//! Finds a template's records in a data set, and reads values from what was found.

mod classes;
mod context;
mod identity;
mod key_values;
mod markers;
mod matcher;
mod matches;
mod score;
mod time;
mod values;

pub use classes::ClassRef;
pub use context::MatchContext;
pub use identity::Identities;
pub use key_values::{KeyHash, KeyHashes, key_hash};
pub use markers::marking_classes;
pub use matcher::{MatchFailed, Matcher, Mode};
pub use matches::{Binding, Match, MatchCursor};
pub use score::{ClassFit, EdgeVerdict};
pub use time::TimeInterval;
pub use values::ValueState;
