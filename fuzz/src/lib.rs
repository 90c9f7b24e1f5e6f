//! What every fuzz target does with its bytes: the whole check, with the checker's own net for panics taken away.

use std::sync::LazyLock;

use plcs_validator::Checker;

static CHECKER: LazyLock<Checker> = LazyLock::new(|| Checker::builder().build().expect("the bundled set-up loads"));

/// One thread, kept between runs, so that coverage does not depend on scheduling.
static POOL: LazyLock<rayon::ThreadPool> =
    LazyLock::new(|| rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(64 << 20).build().expect("a thread"));

/// `opening` steers the bytes to one reader. libFuzzer aborts on a panic, before the checker can catch it.
pub fn check(opening: &str, bytes: &[u8]) {
    let report = POOL.install(|| CHECKER.check_bytes("fuzz", [opening.as_bytes(), bytes].concat()));
    for found in report.diagnostics() {
        let at = &found.location;
        assert!((1, 1) <= (at.line, at.column) && (at.line, at.column) <= (at.end_line, at.end_column), "{found:?}");
    }
}
