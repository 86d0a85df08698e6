//! Lays out known rows in random, realistic ways. Each file must give exactly those rows, or be
//! refused. The layouts are synthetic, and docs/evidence.md gives the rates.

mod edits;
mod page;
mod write;

use tensio::{Measurements, Model, Validation};

use crate::support::Sandbox;

/// SplitMix64, so that a seed gives the same file on every machine.
struct Dice(u64);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut z = self.0;
        z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((z ^ (z >> 31)) % limit as u64) as usize
    }

    fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}

/// A row in thousandths of K and of mN/m, so that rows can be sorted and compared exactly.
type Key = (i64, i64, Option<i64>);

fn key(kelvin: f64, sigma: f64, uncertainty: Option<f64>) -> Key {
    let thousandths = |value: f64| (value * 1e3).round() as i64;
    (
        thousandths(kelvin),
        thousandths(sigma),
        uncertainty.map(thousandths),
    )
}

fn rows_read(data: Measurements, water: &Model) -> Vec<Key> {
    let report = serde_json::to_value(
        Validation::against(water)
            .temperature_uncertainty(0.0)
            .run(data)
            .unwrap(),
    )
    .unwrap();
    let rows = report["rows"].as_array().unwrap().iter().map(|row| {
        let [kelvin, sigma, uncertainty] =
            ["temperature", "sigma", "uncertainty"].map(|name| row[name].as_f64());
        key(kelvin.unwrap(), sigma.unwrap(), uncertainty)
    });
    let mut rows: Vec<Key> = rows.collect();
    rows.sort_unstable();
    rows
}

/// `TENSIO_LAYOUTS` sets the number of files, and `TENSIO_LAYOUT_SEED` the seed of the first.
fn seeds() -> std::ops::Range<u64> {
    let [count, first] = [("TENSIO_LAYOUTS", 300), ("TENSIO_LAYOUT_SEED", 0)]
        .map(|(name, default)| std::env::var(name).map_or(default, |text| text.parse().unwrap()));
    first..first + count
}

#[test]
fn a_file_gives_exactly_its_rows_or_is_refused() {
    let count = seeds().count();
    let (sandbox, water) = (Sandbox::new(), Model::builtin("water").unwrap());
    let (mut exact, mut ambiguous, mut needless, mut wrong) = (0, 0, Vec::new(), Vec::new());
    for seed in seeds() {
        let mut dice = Dice(seed);
        let page = page::random(&mut dice);
        let (bytes, shown) = write::in_some_format(&page, &mut dice);
        sandbox.write("data", bytes);
        match Measurements::read([sandbox.path("data")], &water).map(|data| rows_read(data, &water))
        {
            Ok(rows) if rows == page.known => exact += 1,
            Ok(rows) => wrong.push(format!(
                "seed {seed}:\n{shown}\nread {rows:?}\nfor {:?}",
                page.known
            )),
            Err(_) if page.is_ambiguous => ambiguous += 1,
            Err(error) => needless.push(format!("seed {seed}:\n{shown}\n{error}")),
        }
    }
    println!(
        "{count} files: {exact} exact, {} refused ({ambiguous} of them ambiguous by design), {} wrong",
        ambiguous + needless.len(),
        wrong.len()
    );
    // A reader that refused every file would never be wrong.
    let is_sound = wrong.is_empty() && needless.len() <= count / 50;
    assert!(is_sound, "{}", [wrong, needless].concat().join("\n\n"));
}
