//! The parts of an explanation.

/// The texts have no more markup than Markdown's backticks.
pub struct Explanation {
    pub title: &'static str,
    pub meaning: &'static str,
    pub why: &'static str,
    /// The lines of an example, as Part 21 records or template calls.
    pub wrong: &'static [&'static str],
    pub right: &'static [&'static str],
}

impl Explanation {
    /// All but the title.
    pub fn markdown(&self) -> String {
        let (Self { meaning, why, .. }, wrong, right) = (self, self.wrong.join("\n"), self.right.join("\n"));
        format!("{meaning}\n\n{why}\n\nWrong:\n\n```text\n{wrong}\n```\n\nRight:\n\n```text\n{right}\n```\n")
    }
}
