//! Texts, places, errors, limits and small tools. They know nothing of PLCS, and depend on no other module.

pub mod bitset;
pub mod calendar;
pub mod error;
pub mod hex;
pub mod limits;
pub mod paths;
pub mod stack;
pub mod suggest;
pub mod text;
pub mod threads;
pub mod visible;
