//! What was delivered, product by product.
//!
//! Each file leaves its [`Facts`], which hold nothing of its text. Once all files are dropped, [`Summary::of`] joins
//! them. `plcs summary` and the HTML report both show that one result.

mod extract;
mod facts;
mod join;
mod names;
mod product;
mod rules;

pub use facts::{Activity, Facts, Role};
pub use join::Summary;
pub use product::{Product, Reading, Series, Totals};
