//! What was delivered, product by product: the sums of the records that stand.
//!
//! `plcs summary` and the HTML report both show this one result.

mod join;
mod product;

pub use join::Summary;
pub use product::{Activity, Product, Reading, Role, Series, Totals};
