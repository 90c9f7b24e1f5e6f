//! The threads that checks run on.

/// Rules and templates recurse as deeply as their limits allow, and a waiting thread takes on other work on top of
/// its own. Pages that are never touched cost nothing.
const STACK_BYTES: usize = 64 << 20;

/// Does the work on the caller's rayon pool, or else on a new one, of one thread for each core unless `jobs` is given.
pub fn run<T: Send>(jobs: Option<usize>, work: impl FnOnce() -> T + Send) -> T {
    if rayon::current_thread_index().is_some() {
        return work();
    }
    let pool = |threads, stack| rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(stack).build();
    // A cap on address space or on threads may refuse the first.
    match pool(jobs.unwrap_or(0), STACK_BYTES).or_else(|_| pool(1, STACK_BYTES / 4)) {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    }
}
