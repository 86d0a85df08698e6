//! What the pins of precision and of a stretch allow, whatever the diagnosis makes of the answers.

use super::diagnosis::{EXACT, Extent, Hypothesis, Sample};
use super::grade::{Deviation, PRINTED};
use super::pin::{Digits, NEAR, Pin, Pinned};
use crate::numerics::scalar::math::{log10, pow};
use crate::units::{Point, SNAP, Span};

/// A temperature is tried at so many places within one step of a table…
const PLACES_IN_STEP: usize = 8;
/// …and the worst place may lie between two of them, where the error is larger by up to this factor.
const BETWEEN_PLACES: f64 = 1.05;
/// The answers within so many K of a pinned switch show which side of it is wrong. A file of values
/// may have no nearer row.
const BESIDE_SWITCH: f64 = 10.0;

/// Whether the loss of precision that `pins` describe could take `formula` so far off.
pub fn covers(pins: &[Pin], formula: &Hypothesis<'_>, deviation: &Deviation) -> bool {
    let errors = pins.iter().filter_map(|pin| match pin.fault {
        Pinned::Single => Some(formula.single_precision_error(&deviation.sample())),
        Pinned::Rounded(digits) => Some(rounding_error(digits, formula, deviation.model_sigma)),
        Pinned::Interpolated(step) => Some(interpolation_error(step, formula, deviation.point())),
        _ => None,
    });
    (errors.reduce(|sum, error| sum + error))
        .is_some_and(|error| !deviation.is_negative() && deviation.residual.abs() <= error + EXACT)
}

/// Half the last digit of `sigma`, in mN/m. The digits are those of the subject's own unit.
fn rounding_error(digits: Digits, formula: &Hypothesis<'_>, sigma: f64) -> f64 {
    let unit = formula.declared.sigma.factor();
    let place = match digits {
        Digits::Tabulated => return PRINTED,
        Digits::Decimals(count) => -count,
        Digits::Significant(count) => log10(sigma.abs() / unit).floor() + 1.0 - count,
    };
    0.5 * pow(10.0, place) * unit
}

/// The most by which a straight line between two rows, `step` apart, misses `formula` at `point`.
fn interpolation_error(step: f64, formula: &Hypothesis<'_>, point: Point) -> f64 {
    // With an answer of zero, the prediction past Tc is zero.
    let sigma = |kelvin: f64| {
        formula.predict(&Sample {
            kelvin,
            salinity: point.salinity,
            sigma: 0.0,
        })
    };
    let right = sigma(point.kelvin);
    let errors = Span::closed(0.0, 1.0).grid(PLACES_IN_STEP).map(|share| {
        let row = point.kelvin - share * step;
        ((1.0 - share) * sigma(row) + share * sigma(row + step) - right).abs()
    });
    BETWEEN_PLACES * errors.fold(0.0, f64::max)
}

/// A stretch in which a pin allows any answer.
#[derive(Clone, Copy, Debug)]
pub struct Excused {
    pub extent: Extent,
    /// The same, but endless on each side where no answer lies beyond it.
    reach: Extent,
}

impl Excused {
    /// The stretch that `pinned` stands for among the answers of `whole`, if one of `misses` is in it.
    pub fn find(pinned: Extent, whole: Extent, misses: &[Deviation]) -> Option<Self> {
        let range = match pinned.range {
            [low, high] if low == high => wrong_side(low, whole.range, misses)?,
            range => range,
        };
        let extent = Extent { range, ..pinned };
        let reach = Extent {
            range: opened(range, whole.range),
            salinity_range: (pinned.salinity_range.zip(whole.salinity_range))
                .map(|(pinned, whole)| opened(pinned, whole)),
        };
        let is_needed = misses.iter().any(|miss| reach.holds(miss.point(), NEAR));
        is_needed.then_some(Self { extent, reach })
    }

    /// The place of a switch is pinned only to [`NEAR`], so a right answer at its edge is still graded.
    pub fn excuses(&self, point: Point, is_miss: bool) -> bool {
        self.reach.holds(point, if is_miss { NEAR } else { -SNAP })
    }
}

/// The temperatures on that side of `switch` where the answers beside it miss by more.
fn wrong_side(switch: f64, [low, high]: [f64; 2], misses: &[Deviation]) -> Option<[f64; 2]> {
    let worst = (misses.iter())
        .filter(|miss| (NEAR..=BESIDE_SWITCH).contains(&(miss.temperature - switch).abs()))
        .max_by(|a, b| a.residual.abs().total_cmp(&b.residual.abs()))?;
    Some(match worst.temperature < switch {
        true => [low, switch],
        false => [switch, high],
    })
}

fn opened([low, high]: [f64; 2], [first, last]: [f64; 2]) -> [f64; 2] {
    [
        if low <= first + NEAR { f64::MIN } else { low },
        if high >= last - NEAR { f64::MAX } else { high },
    ]
}
