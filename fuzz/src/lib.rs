//! What the fuzz targets share. libFuzzer aborts on a panic, before the checker's own net can catch it.

use std::sync::{LazyLock, Mutex};

use plcs_validator::Checker;

static CHECKER: LazyLock<Mutex<Checker>> =
    LazyLock::new(|| Checker::builder().profile("plausibility").build().expect("the bundled set-up loads").into());

/// One thread, kept between runs, so that coverage does not depend on scheduling.
static POOL: LazyLock<rayon::ThreadPool> =
    LazyLock::new(|| rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(64 << 20).build().expect("a thread"));

/// Does one run with the process's one checker.
pub fn run(work: impl FnOnce(&mut Checker) + Send) {
    POOL.install(|| work(&mut CHECKER.lock().expect("a panic ends the process")));
}

/// The whole check of one file, whose findings must each have a place.
pub fn check(checker: &Checker, name: &str, bytes: impl Into<Vec<u8>>) {
    for found in checker.check_bytes(name, bytes).diagnostics() {
        let at = &found.location;
        assert!((1, 1) <= (at.line, at.column) && (at.line, at.column) <= (at.end_line, at.end_column), "{found:?}");
    }
}

/// `opening` steers the bytes to one reader.
pub fn check_after(opening: &str, bytes: &[u8]) {
    run(|checker| check(checker, "fuzz", [opening.as_bytes(), bytes].concat()));
}
