//! Works out what was meant where data is faulty, and the instances that it lacks.
//!
//! The checks word their own findings and make their own small patches. What several need is here.

mod additions;
mod class_choice;
mod missing_part;
mod representatives;

pub use additions::{Additions, Needed};
pub use class_choice::{ClassPlace, Meant};
pub use missing_part::{Draft, PartToAdd};
pub use representatives::representatives;
