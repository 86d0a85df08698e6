//! The rows on a plot: a marker for each main data set, and a scale that rejected rows do not set.

use std::cmp::Reverse;

use crate::fit::outcome::FitOutcome;
use crate::fit::rows::FittedRow;
use crate::measurements::Series;
use crate::report::figure::{Figure, Ink, Shape};
use crate::text::{counted, shortened};
use crate::units::{Point, Span, celsius};

/// This many sets have a marker and a label of their own.
const NAMED_SETS: usize = 10;
/// The characters of a label that leave room for two columns in the legend.
const LABEL_LENGTH: usize = 40;
/// The space around what an axis shows, as a share of its length.
const MARGIN: f64 = 0.05;
/// In per cent, everything grows without limit towards Tc. So only the part of the plot in which σ is
/// above this share of the largest sets the scale.
const SHARE_OF_SIGMA: f64 = 0.1;

/// What runs along a plot.
#[derive(Clone, Copy)]
pub enum Along {
    Temperature,
    Salinity,
}

impl Along {
    /// In °C or g/kg.
    pub fn shown(self, point: Point) -> f64 {
        match self {
            Self::Temperature => celsius(point.kelvin),
            Self::Salinity => point.salinity,
        }
    }
}

/// Adds the rows, with `y` as their height. The scale is that of the rows which were fitted, and of
/// what the figure already holds.
pub fn add_rows(
    figure: &mut Figure,
    fit: &FitOutcome,
    along: Along,
    in_percent: bool,
    y: impl Fn(&FittedRow) -> f64,
) {
    let mut kept = Vec::from_iter(fit.sets.iter().filter(|set| set.decision.kept));
    kept.sort_by_key(|set| Reverse(set.statistics.n));
    let (main, rest) = kept.split_at(kept.len().min(NAMED_SETS));
    let mut named = vec![Vec::new(); main.len()];
    let (mut others, mut left_out) = (Vec::new(), Vec::new());
    for fitted in fit.rows.all() {
        let point = [along.shown(fitted.row.point()), y(&fitted), 0.0];
        match main
            .iter()
            .position(|set| set.index == fitted.row.set as usize)
        {
            _ if !fitted.is_used() => left_out.push(point),
            Some(layer) => named[layer].push(point),
            None => others.push(point),
        }
    }
    figure.points(counted(rest.len(), "other set"), Ink::Grey, others);
    for (series, (set, points)) in main.iter().zip(named).enumerate() {
        let label = short_label(&fit.rows.data.sets[set.index]);
        figure.points(shortened(&label, LABEL_LENGTH), Ink::Series(series), points);
    }
    if in_percent {
        let rows = fit.rows.used().map(|used| used.row);
        let largest = rows.clone().map(|row| row.sigma).fold(0.0, f64::max);
        let places = rows
            .filter(|row| row.sigma >= SHARE_OF_SIGMA * largest)
            .map(|row| along.shown(row.point()));
        hold_scale(figure, places.fold(f64::MIN, f64::max));
    } else if !left_out.is_empty() {
        hold_scale(figure, f64::INFINITY);
    }
    figure.points("left out", Ink::Hollow, left_out);
}

/// The study's label, or the author and the year, or the name.
pub fn short_label(set: &Series) -> String {
    match (&set.label, &set.author, set.year) {
        (None, Some(author), Some(year)) => format!("{author} ({year})"),
        (None, Some(author), None) => author.clone(),
        _ => set.title().to_owned(),
    }
}

/// Fixes both axes to what `figure` holds now. Nothing beyond `last_x` sets its height.
fn hold_scale(figure: &mut Figure, last_x: f64) {
    let mut corners = Vec::new();
    for layer in &figure.layers {
        match &layer.shape {
            Shape::Line(points) => corners.extend(points),
            Shape::Points(points) => corners.extend(points.iter().map(|&[x, y, _]| [x, y])),
            Shape::Band(edges) => corners.extend(
                edges
                    .iter()
                    .flat_map(|&[x, low, high]| [[x, low], [x, high]]),
            ),
            _ => {}
        }
    }
    corners.retain(|[_, y]: &[f64; 2]| y.is_finite());
    let with_margin = |span: Span| {
        (
            span.low - MARGIN * span.width(),
            span.high + MARGIN * span.width(),
        )
    };
    let heights = corners
        .iter()
        .filter(|[x, _]| *x <= last_x)
        .map(|[_, y]| *y);
    figure.x.range = Span::covering(corners.iter().map(|[x, _]| *x)).map(with_margin);
    figure.y.range = Span::covering(heights).map(with_margin);
}
