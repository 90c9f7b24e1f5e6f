//! A progress bar that only a long run gets to show.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

const DELAY: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

/// Does the work, which reports the size of each file that it has finished.
pub fn show<T>(files: usize, bytes: u64, work: impl FnOnce(&(dyn Fn(u64) + Sync)) -> T) -> T {
    let (files_done, bytes_done) = (&AtomicU64::new(0), &AtomicU64::new(0));
    let (running, ended) = mpsc::channel::<()>();
    let draw = move || {
        let goes_on = |wait| ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
        if !goes_on(DELAY) {
            return;
        }
        let template = match files {
            1 => "{spinner} Checking {total_bytes}, {elapsed}",
            _ => "{spinner} Checking {bar:30} {msg}, {bytes} of {total_bytes}, {elapsed}",
        };
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(bytes).with_style(style).with_elapsed(DELAY);
        while goes_on(TICK) {
            bar.set_position(bytes_done.load(Ordering::Relaxed));
            bar.set_message(format!("{} of {files} files", files_done.load(Ordering::Relaxed)));
            bar.tick();
        }
        bar.finish_and_clear();
    };
    std::thread::scope(|scope| {
        // Where no thread is to be had, the work goes on without a bar.
        let _ = std::thread::Builder::new().spawn_scoped(scope, draw);
        let _running = running;
        work(&|size| {
            files_done.fetch_add(1, Ordering::Relaxed);
            bytes_done.fetch_add(size, Ordering::Relaxed);
        })
    })
}
