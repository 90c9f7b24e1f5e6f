//! Data models: entities, their attributes and their types.

mod layout;

pub use layout::{AttrId, EntityId, Layout, Slot};
