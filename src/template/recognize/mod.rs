//! Finds a template's records in a data set, and reads values from what was found.

mod alias;
mod classes;
mod context;
mod folding;
mod identity;
mod key_values;
mod markers;
mod matcher;
mod matches;
mod periods;
mod readings;
mod score;
mod values;

pub use alias::{Alias, CodeClasses, Identity, IdentityGroups, KeyHash, MOST_COMBINATIONS, first_mentions, key_hash};
pub use classes::ClassRef;
pub use context::MatchContext;
pub use folding::FoldedKey;
pub use identity::{Identities, MOST_ALIASES, identified};
pub use markers::{is_record_by_signature, lost_marker, marking_classes};
pub use matcher::{MOST_CANDIDATES, MatchFailed, Matcher, Mode};
pub use matches::{Binding, Match, MatchCursor, RecordRoot};
pub use periods::{PeriodDate, period_dates};
pub use readings::{Qualified, falls, identity_of, qualified_values, readings};
pub use score::{ClassFit, EdgeVerdict};
pub use values::{ValueState, differs_from};

pub use super::plan::TimeInterval;
