//! A progress bar on stderr, for long work on a terminal only.
//!
//! The moments at which work reports its progress are also those at which it can be cancelled.

use std::io::IsTerminal;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::progress::{Progress, stop_if_cancelled};

/// Work that ends sooner shows no bar.
const DELAY: Duration = Duration::from_millis(400);

/// Runs `work`, which reports its progress under `label`.
pub fn with_progress<T>(label: &'static str, work: impl FnOnce(Progress<'_>) -> T) -> T {
    with_bar(label, "{msg} {wide_bar} {percent:>3} %", work)
}

/// Runs `work`, which reports how many bytes it has written: the total is not known.
pub fn with_byte_count<T>(work: impl FnOnce(Progress<'_>) -> T) -> T {
    with_bar("writing", "{msg} {decimal_bytes}", work)
}

fn with_bar<T>(label: &'static str, template: &str, work: impl FnOnce(Progress<'_>) -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work(&|_, _| stop_if_cancelled());
    }
    let (started, bar) = (Instant::now(), OnceLock::new());
    let result = work(&|done, total| {
        stop_if_cancelled();
        if started.elapsed() >= DELAY {
            let bar = bar.get_or_init(|| {
                let style = ProgressStyle::with_template(template);
                let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
                ProgressBar::new(total)
                    .with_style(style)
                    .with_message(label)
            });
            bar.set_length(total);
            bar.set_position(done);
        }
    });
    if let Some(bar) = bar.get() {
        bar.finish_and_clear();
    }
    result
}
