//! Small tools that know nothing of PLCS, and depend on no other module.

pub mod bitset;
pub mod calendar;
pub mod hex;
pub mod paths;
pub mod stack;
pub mod suggest;
pub mod threads;
pub mod visible;
