//! From data to page coordinates, and the ticks of an axis.

use super::geometry;
use crate::numerics::scalar::math;
use crate::report::figure::Axis;
use crate::text::significant;
use crate::units::Span;

/// Larger values are drawn as this, so that no difference of two overflows.
const HUGE: f64 = 1e150;

/// The space left around the data, as a share of their extent.
const MARGIN: f64 = 0.04;
/// An axis has about this many steps between ticks at most.
const MOST_STEPS: f64 = 9.0;

/// The two axes of a plot.
pub struct Frame {
    pub x: AxisScale,
    pub y: AxisScale,
}

impl Frame {
    /// Where a point of the data lies on the page.
    pub fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [self.x.place(x), self.y.place(y)]
    }

    /// The nearest place inside the frame.
    pub fn clamp(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let (across, down) = (self.x.edges(), self.y.edges());
        [
            x.clamp(across.low, across.high),
            y.clamp(down.low, down.high),
        ]
    }

    /// Whether a place is inside the frame, or outside it by no more than rounding.
    pub fn holds(&self, [x, y]: [f64; 2]) -> bool {
        self.x.edges().distance(x) + self.y.edges().distance(y) <= 1e-6
    }

    /// The part of a segment that is inside the frame.
    pub fn clip(&self, ends: [[f64; 2]; 2]) -> Option<[[f64; 2]; 2]> {
        geometry::clip(ends, self.x.edges(), self.y.edges())
    }
}

pub struct AxisScale {
    /// The ends of the axis; their logarithms, if it is logarithmic.
    low: f64,
    high: f64,
    logarithmic: bool,
    /// Where `low` and `high` lie on the page.
    page_low: f64,
    page_high: f64,
}

impl AxisScale {
    /// `extent` is that of the data, which the axis shows unless it has a range of its own.
    pub fn new(axis: &Axis, extent: Option<Span>, page_low: f64, page_high: f64) -> Self {
        let mut scale = Self {
            low: 0.0,
            high: 1.0,
            logarithmic: axis.logarithmic,
            page_low,
            page_high,
        };
        let given = axis
            .range
            .and_then(|(low, high)| scale.transform_ends(low, high));
        let found = extent.and_then(|span| scale.transform_ends(span.low, span.high));
        let Span { low, high, .. } = given.or(found).unwrap_or(Span::closed(0.0, 1.0));
        let size = low.abs().max(high.abs());
        let margin = match given {
            // One value alone still needs an axis of some length.
            _ if high - low <= (size * 1e-9).max(1e-200) => (size * 0.01).max(0.5),
            Some(_) => 0.0,
            None => (high - low) * MARGIN,
        };
        (scale.low, scale.high) = (low - margin, high + margin);
        scale
    }

    fn transform_ends(&self, low: f64, high: f64) -> Option<Span> {
        let (low, high) = (self.transform(low), self.transform(high));
        (low <= high).then(|| Span::closed(low, high))
    }

    fn transform(&self, value: f64) -> f64 {
        let value = if self.logarithmic {
            math::log10(value)
        } else {
            value
        };
        if value.is_finite() {
            value.clamp(-HUGE, HUGE)
        } else {
            f64::NAN
        }
    }

    /// The page coordinate, which may lie far outside the frame. NaN if there is none.
    pub fn place(&self, value: f64) -> f64 {
        self.along(self.transform(value))
    }

    fn along(&self, transformed: f64) -> f64 {
        let share = ((transformed - self.low) / (self.high - self.low)).clamp(-1e6, 1e6);
        self.page_low + (self.page_high - self.page_low) * share
    }

    /// The lower and the higher page coordinate of the frame.
    pub fn edges(&self) -> Span {
        Span::closed(
            self.page_low.min(self.page_high),
            self.page_low.max(self.page_high),
        )
    }

    /// The page coordinate and the label of each tick of `axis`.
    pub fn ticks(&self, axis: &Axis) -> Vec<(f64, String)> {
        if axis.ticks.is_empty() {
            return self.round_ticks();
        }
        let placed = axis
            .ticks
            .iter()
            .map(|(value, label)| (self.place(*value), label.clone()));
        placed
            .filter(|(place, _)| self.edges().contains(*place))
            .collect()
    }

    fn round_ticks(&self) -> Vec<(f64, String)> {
        let rough = (self.high - self.low) / MOST_STEPS;
        let decade = math::pow(10.0, math::log10(rough).floor());
        let steps = [1.0, 2.0, 5.0].map(|multiple| multiple * decade);
        let step = steps
            .into_iter()
            .find(|step| *step >= rough)
            .unwrap_or(10.0 * decade);
        let step = if self.logarithmic {
            step.max(1.0)
        } else {
            step
        };
        let first = (self.low / step - 1e-9).ceil();
        let values = (0..12).map(|i| (first + f64::from(i)) * step);
        let values = values.take_while(|value| *value <= self.high + step * 1e-9);
        values
            .map(|value| (self.along(value), self.label(value, step).replace('-', "−")))
            .collect()
    }

    fn label(&self, value: f64, step: f64) -> String {
        let decimals = (-math::log10(step) - 1e-9).ceil().max(0.0);
        if self.logarithmic {
            format!("1e{}", value.round() + 0.0)
        } else if decimals <= 4.0 && value.abs() < 1e6 {
            crate::text::fixed(value, decimals as usize)
        } else {
            significant(value, 11)
        }
    }
}
