//! A template, and a match of it, as a person reads them.

mod doc;
mod entity;
mod example;
mod match_tree;
mod plan_tree;

pub use doc::TemplateDoc;
pub use entity::EntityDoc;
pub use match_tree::MatchDoc;
