//! A progress bar that only a long run gets to show.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::Console;

const DELAY: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

/// A bar that is drawn on standard error, if that is a terminal, until it is dropped.
pub struct Progress {
    done: Arc<Done>,
    /// The drawing ends when its sender is dropped.
    drawing: Option<(Sender<()>, JoinHandle<()>)>,
}

#[derive(Default)]
struct Done {
    files: AtomicU64,
    bytes: AtomicU64,
}

impl Progress {
    /// `doing` is a word such as `Checking`.
    pub fn start(console: &Console, doing: &'static str, files: usize, bytes: u64) -> Self {
        let (done, (running, ended)) = (Arc::<Done>::default(), mpsc::channel());
        let shown = Arc::clone(&done);
        // Where no thread is to be had, the work goes on without a bar.
        let spawn = || std::thread::Builder::new().spawn(move || draw(doing, files, bytes, &shown, &ended)).ok();
        Self { done, drawing: console.shows_progress().then(spawn).flatten().map(|thread| (running, thread)) }
    }

    /// Starts a bar over files of these sizes.
    pub fn over(console: &Console, doing: &'static str, sizes: impl Iterator<Item = u64>) -> Self {
        let sizes: Vec<u64> = sizes.collect();
        Self::start(console, doing, sizes.len(), sizes.iter().sum())
    }

    pub fn finish_file(&self, size: u64) {
        self.done.files.fetch_add(1, Ordering::Relaxed);
        self.done.bytes.fetch_add(size, Ordering::Relaxed);
    }
}

impl Drop for Progress {
    /// Waits until the bar is cleared, so that nothing is printed into it.
    fn drop(&mut self) {
        if let Some((running, thread)) = self.drawing.take() {
            drop(running);
            let _ = thread.join();
        }
    }
}

fn draw(doing: &'static str, files: usize, bytes: u64, done: &Done, ended: &Receiver<()>) {
    let goes_on = |wait| ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
    if !goes_on(DELAY) {
        return;
    }
    let template = match files {
        1 => "{spinner} {prefix} {total_bytes}, {elapsed}",
        _ => "{spinner} {prefix} {bar:30} {msg}, {bytes} of {total_bytes}, {elapsed}",
    };
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(bytes).with_style(style).with_prefix(doing).with_elapsed(DELAY);
    while goes_on(TICK) {
        bar.set_position(done.bytes.load(Ordering::Relaxed));
        bar.set_message(format!("{} of {files} files", done.files.load(Ordering::Relaxed)));
        bar.tick();
    }
    bar.finish_and_clear();
}
