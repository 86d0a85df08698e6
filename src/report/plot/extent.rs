//! How far the data of a figure reach, which sets the range of each axis that was given none.

use crate::report::figure::{Axis, Figure, Shape};
use crate::units::Span;

#[derive(Default)]
pub struct Extent {
    /// Of all the data.
    pub x: Option<Span>,
    /// Of the data that the x axis shows.
    pub y: Option<Span>,
}

impl Extent {
    pub fn of(figure: &Figure) -> Self {
        let mut extent = Self::default();
        for layer in &figure.layers {
            match &layer.shape {
                Shape::Line(points) => extent.include(figure, points.iter().copied()),
                Shape::Band(points) => {
                    let edges = points
                        .iter()
                        .flat_map(|&[x, low, high]| [[x, low], [x, high]]);
                    extent.include(figure, edges);
                }
                // One long error bar would flatten everything else.
                Shape::Points(points) => {
                    extent.include(figure, points.iter().map(|&[x, y, _]| [x, y]))
                }
                Shape::Horizontal(y) => widen(&mut extent.y, &figure.y, *y),
                Shape::Vertical(_) | Shape::Text(..) => {}
            }
        }
        extent
    }

    fn include(&mut self, figure: &Figure, points: impl Iterator<Item = [f64; 2]>) {
        for [x, y] in points {
            if y.is_finite() {
                widen(&mut self.x, &figure.x, x);
            }
            if !is_beyond(&figure.x, x) {
                widen(&mut self.y, &figure.y, y);
            }
        }
    }
}

fn widen(span: &mut Option<Span>, axis: &Axis, value: f64) {
    if value.is_finite() && (value > 0.0 || !axis.logarithmic) {
        *span = Some(Span::hull(
            span.iter().copied().chain([Span::closed(value, value)]),
        ));
    }
}

fn is_beyond(axis: &Axis, value: f64) -> bool {
    axis.range
        .is_some_and(|(low, high)| value < low || value > high)
}

/// Whether any point lies beyond a range that an axis was given.
pub fn has_points_off_scale(figure: &Figure) -> bool {
    let mut points = figure.layers.iter().flat_map(|layer| layer.shape.points());
    points.any(|&[x, y, _]| is_beyond(&figure.x, x) || is_beyond(&figure.y, y))
}
