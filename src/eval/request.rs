//! The points that `eval` is asked for: a list, the rows of files, or a grid.

use crate::error::{Error, Result};
use crate::model::domain::{Domain, Location};
use crate::units::{Point, SNAP, Span, tidy};

const MAX_GRID: usize = 10_000_000;

#[derive(Debug)]
pub enum EvalRequest {
    Arguments(Vec<Point>),
    /// Rows of data files, where a temperature just past the range counts as its end.
    Rows(Vec<Point>),
    Grid {
        first: Point,
        step: f64,
        count: usize,
    },
}

impl EvalRequest {
    /// The low end of `span`, and every `step` after it that is not past its high end.
    pub fn grid(span: Span, step: f64, salinity: f64) -> Result<Self> {
        if !(step.is_finite() && step > 0.0) {
            return Err(Error::usage("--step must be above zero")
                .with_remedy("give it in kelvin, as in --step 5"));
        }
        let steps = ((span.width() + SNAP.min(step / 2.0)) / step).floor();
        if steps >= MAX_GRID as f64 {
            return Err(
                Error::limit("the grid is past the limit of 10 million points")
                    .with_remedy("use a larger --step, or a shorter range"),
            );
        }
        Ok(Self::Grid {
            first: Point::new(span.low, salinity),
            step,
            count: steps as usize + 1,
        })
    }

    /// Each point in turn, and where it lies in `domain`.
    pub fn locations<'a>(
        &'a self,
        domain: &'a Domain,
    ) -> impl ExactSizeIterator<Item = Location<'a>> {
        let count = match self {
            Self::Arguments(points) | Self::Rows(points) => points.len(),
            Self::Grid { count, .. } => *count,
        };
        (0..count).map(move |index| match self {
            Self::Arguments(points) => domain.locate(points[index].kelvin, points[index].salinity),
            Self::Rows(points) => domain.locate_row(points[index].kelvin, points[index].salinity),
            Self::Grid { first, step, .. } => {
                domain.locate(tidy(first.kelvin + step * index as f64), first.salinity)
            }
        })
    }
}
