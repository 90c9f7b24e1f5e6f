//! Checks files with the library: `cargo run --example check -- examples/march.stp`.

use std::process::ExitCode;

use plcs_validator::{Checker, Code, Error, Verdict};

fn main() -> Result<ExitCode, Error> {
    let checker = Checker::builder().deny(Code::Spelling).build()?;
    let report = checker.check_paths(std::env::args_os().skip(1));

    for file in &report.files {
        println!("{}: {} instances, {:?}", file.path, file.instances, file.templates);
        for diagnostic in &file.diagnostics {
            println!("  line {}: {} ({})", diagnostic.location.line, diagnostic.message, diagnostic.code);
        }
    }
    for error in &report.unchecked {
        eprintln!("{error}");
    }
    Ok(if report.verdict() == Verdict::Passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
