//! A progress bar on stderr, for long work on a terminal only.

use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::base::progress::Progress;

/// Work that ends sooner shows no bar.
const DELAY: Duration = Duration::from_millis(400);

/// Runs `work`, which reports its progress under `label`.
pub fn with_progress<T>(label: &'static str, work: impl FnOnce(Progress<'_>) -> T) -> T {
    with_bar(label, "{msg} {wide_bar} {percent:>3} %", work)
}

/// Runs `work` on `out`, and shows how much it has written: the total is not known.
pub fn with_byte_count(
    out: &mut dyn Write,
    work: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    with_bar("writing", "{msg} {decimal_bytes}", |progress| {
        work(&mut Counting {
            out,
            progress,
            written: 0,
        })
    })
}

struct Counting<'c> {
    out: &'c mut dyn Write,
    progress: Progress<'c>,
    written: u64,
}

impl Write for Counting<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.out.write(bytes)?;
        self.written += count as u64;
        (self.progress)(self.written, self.written);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

fn with_bar<T>(label: &'static str, template: &str, work: impl FnOnce(Progress<'_>) -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work(&|_, _| {});
    }
    let (started, bar) = (Instant::now(), OnceLock::new());
    let result = work(&|done, total| {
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
