//! The width of the page, and the edges of the frame on it.

pub const WIDTH: f64 = 720.0;
pub const LEFT: f64 = 78.0;
pub const RIGHT: f64 = WIDTH - 22.0;
pub const TOP: f64 = 40.0;
pub const BOTTOM: f64 = 380.0;
pub const LEGEND_TOP: f64 = BOTTOM + 62.0;
