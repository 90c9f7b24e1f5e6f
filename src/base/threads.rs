//! The threads that checks run on.

use std::sync::{Mutex, PoisonError};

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

/// Does parallel work on a pool of its own, for a caller that holds a lock. A rayon thread that waits for parallel work
/// takes on other work of its pool meanwhile, and would wait for ever if that wanted the same lock.
pub fn run_apart<T: Send>(work: impl FnOnce() -> T + Send) -> std::io::Result<T> {
    let jobs = rayon::current_num_threads();
    // A thread that is alone does all the parts of its work itself, and so never waits.
    if jobs == 1 {
        return Ok(work());
    }
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().spawn_scoped(scope, || run(Some(jobs), work))?;
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// Lends tools to each piece of parallel work. No more are made than are in use at once, so what they have learnt lasts
/// however finely the work is cut.
pub fn with_tools<T: Send, P, R>(
    make: impl Fn() -> T + Sync + Send,
    work: impl Fn(&mut T, P) -> R + Sync + Send,
) -> impl Fn(P) -> R + Sync + Send {
    let idle = Mutex::new(Vec::new());
    move |piece| {
        let shelf = || idle.lock().unwrap_or_else(PoisonError::into_inner);
        let used = shelf().pop();
        let mut tools = used.unwrap_or_else(&make);
        let result = work(&mut tools, piece);
        shelf().push(tools);
        result
    }
}
