//! Binds the validator to `worker.js`. Each function that does work uses its job up.

#![cfg(target_family = "wasm")]

use plcs_validator::{Error, page};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// Of the worker.
    #[wasm_bindgen(js_name = noteChecked)]
    fn note_checked(bytes: f64);
}

#[wasm_bindgen]
pub struct Job(page::Job);

#[wasm_bindgen(getter_with_clone)]
pub struct Checked {
    /// In JSON.
    pub outcome: String,
    pub report: Vec<u8>,
}

/// A refusal is thrown as a string, by which the worker tells it from a trap.
fn refusal(error: Error) -> String {
    let help = error.help().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
    format!("{error}{help}")
}

#[wasm_bindgen]
impl Job {
    /// `settings` are in JSON.
    #[wasm_bindgen(constructor)]
    pub fn new(settings: &str) -> Result<Job, String> {
        serde_json::from_str(settings).map(|settings| Self(page::Job::new(settings))).map_err(|cause| cause.to_string())
    }

    pub fn add(&mut self, name: String, bytes: Vec<u8>) {
        self.0.add(name, bytes);
    }

    pub fn check(self) -> Result<Checked, String> {
        let (outcome, report) = self.0.check(&|bytes| note_checked(bytes as f64)).map_err(refusal)?;
        Ok(Checked { outcome: serde_json::to_string(&outcome).map_err(|cause| cause.to_string())?, report })
    }

    pub fn repair(self, name: &str, with_unsafe: bool) -> Result<Vec<u8>, String> {
        self.0.repair(name, with_unsafe).map_err(refusal)
    }

    pub fn expand(self, names: Vec<String>, modified: f64) -> Result<Vec<u8>, String> {
        self.0.expand(&names, modified as i64).map_err(refusal)
    }

    pub fn workbook(self) -> Result<Vec<u8>, String> {
        self.0.blank_workbook().map_err(refusal)
    }
}
