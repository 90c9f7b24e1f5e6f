//! What a check has found to be so, as typed data. [`wording`](super::wording) puts each fact into words.
//!
//! The texts in a fact are names and values, such as `product usage 'S-1'` or `start date`, and are not sentences.

mod call;
mod class;
mod delivery;
mod record;
mod rule;
mod table;
mod value;

pub use call::{CallFact, CallName, Setting, UnsuitedReference, Wanted};
pub use class::{ClassAdvice, ClassChoice, ClassFact, ClassHint, ClassRole};
pub use delivery::{Clashing, Counterpart, DeliveryFact};
pub use record::{Absence, BadValue, Lack, NearMiss, RecordFact};
pub use rule::{Addition, Breach, BrokenRule, RuleAdvice};
pub use table::{Assumption, BadCell, IdentifierDoubt, MissingTime, TableFact};
pub use value::{DateRole, ValueFact};

use super::Code;

macro_rules! facts {
    ($($variant:ident($family:ident),)*) => {
        /// A fact of any family.
        #[derive(Debug, Clone, PartialEq, Eq)]
        pub enum Fact {
            $($variant($family),)*
        }

        impl Fact {
            pub fn code(&self) -> Code {
                match self {
                    $(Self::$variant(fact) => fact.code(),)*
                }
            }
        }

        $(impl From<$family> for Fact {
            fn from(fact: $family) -> Self {
                Self::$variant(fact)
            }
        })*
    };
}

facts! {
    Record(RecordFact),
    Call(CallFact),
    Rule(BrokenRule),
    Class(ClassFact),
    Value(ValueFact),
    Delivery(DeliveryFact),
    Counterpart(Counterpart),
    Table(TableFact),
}

impl Fact {
    /// Returns what the template calls the parameter that a record or a call lacks, such as `start location`.
    pub fn lacking(&self) -> Option<&str> {
        match self {
            Self::Record(RecordFact::NoValue { called, .. } | RecordFact::NoPart { called, .. })
            | Self::Call(CallFact::NoArgument { called, .. } | CallFact::Placeholder { called, .. }) => Some(called),
            _ => None,
        }
    }
}
