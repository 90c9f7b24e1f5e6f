//! A first configuration for a log.

use super::{Checker, Input};
use crate::base::error::Error;
use crate::table::Guess;

impl Checker {
    /// Guesses what the columns of a log mean, and returns a `plcs.toml` that says so, as `plcs init` does. Its comments
    /// say what could not be guessed.
    ///
    /// ```
    /// use plcs_validator::{Checker, Input};
    ///
    /// let log = Input::bytes("log.csv", "Date,Tail,Total\n2024-03-04,ZK101,1.3\n");
    /// assert!(Checker::builder().build()?.first_config(log)?.contains(r#"product = "Tail""#));
    /// # Ok::<(), plcs_validator::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the input is unreadable, or has no columns.
    pub fn first_config(&self, input: Input) -> Result<String, Error> {
        let source = self.engine.tables.settings.settled(input.into_source()?)?;
        let tables = self.engine.tables.require_all()?;
        let guess =
            Guess::of(&source, tables).filter(|_| source.is_workbook() || !crate::table::opens_as_other_form(&source));
        let no_log = || Error::new("this file has no rows and columns").with_help("name a CSV file or a workbook");
        Ok(format!("version = 1\n\n{}", guess.ok_or_else(|| no_log().in_file(&source.path))?.section(&source)))
    }
}
