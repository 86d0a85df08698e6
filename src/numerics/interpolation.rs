//! Values between the points of a table.

/// The value at `x` from the points, as x and y, next below and next above it: linear between them,
/// and constant beyond the only one.
#[inline]
pub fn linear(below: Option<[f64; 2]>, above: Option<[f64; 2]>, x: f64) -> Option<f64> {
    match (below, above) {
        (Some([x0, y0]), Some([x1, y1])) => Some(y0 + (y1 - y0) * (x - x0) / (x1 - x0)),
        _ => below.or(above).map(|[_, y]| y),
    }
}
