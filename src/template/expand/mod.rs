//! Runs paths forwards: from calls to instances.

mod expansion;
mod instances;
mod invocation;
mod references;

pub use expansion::Expansion;
pub use instances::write_instances;
pub use invocation::{Argument, Invocation, Target};
pub use references::{ReferenceChooser, Suitability};
