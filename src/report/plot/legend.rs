//! The legend, which stands beneath the plot and so hides no data.

use plotters::prelude::DrawingBackend;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, colour, shorten, text_width};
use super::page::{LEFT, LEGEND_TOP, RIGHT};
use super::{extent, layers};
use crate::error::Result;
use crate::report::figure::{Figure, Ink, Shape};

const FONT_SIZE: f64 = 12.5;
const ROW: f64 = 20.0;
const SYMBOL: f64 = 30.0;
const GAP: f64 = 20.0;
/// How much wider than the frame the legend may be.
const OVERHANG: f64 = 30.0;
/// More entries would make the legend taller than the plot.
const MAX_ENTRIES: usize = 36;

struct LegendEntry<'a> {
    label: String,
    /// Absent for the cross of a point that is off the scale.
    layer: Option<(Ink, &'a Shape)>,
}

/// Entries in one row if they fit, and else in columns.
pub struct Legend<'a> {
    entries: Vec<LegendEntry<'a>>,
    /// The left edge of each column.
    columns: Vec<f64>,
}

impl<'a> Legend<'a> {
    pub fn of(figure: &'a Figure) -> Self {
        let labelled = figure.layers.iter().filter(|layer| !layer.label.is_empty());
        let mut entries: Vec<LegendEntry> = (labelled.take(MAX_ENTRIES))
            .map(|layer| LegendEntry {
                label: shorten(&layer.label, FONT_SIZE, RIGHT - LEFT - SYMBOL - GAP),
                layer: Some((layer.ink, &layer.shape)),
            })
            .collect();
        if extent::has_points_off_scale(figure) {
            entries.push(LegendEntry {
                label: "off the scale".to_owned(),
                layer: None,
            });
        }
        let widths: Vec<f64> = entries
            .iter()
            .map(|e| SYMBOL + 6.0 + text_width(&e.label, FONT_SIZE) + GAP)
            .collect();
        let columns = (1..=entries.len())
            .rev()
            .find_map(|count| column_edges(&widths, count))
            .unwrap_or(vec![LEFT]);
        Self { entries, columns }
    }

    pub fn height(&self) -> f64 {
        self.entries.len().div_ceil(self.columns.len()) as f64 * ROW + 6.0
    }

    pub fn draw<B: DrawingBackend>(&self, canvas: &Canvas<B>) -> Result<()> {
        for (index, entry) in self.entries.iter().enumerate() {
            let left = self.columns[index % self.columns.len()];
            let y = LEGEND_TOP + 6.0 + (index / self.columns.len()) as f64 * ROW;
            let (right, middle) = (left + SYMBOL, [left + SYMBOL / 2.0, y]);
            match entry.layer {
                None => layers::off_scale(canvas, middle, Ink::Black),
                Some((ink, Shape::Line(_))) => canvas.curve(&[[left, y], [right, y]], ink),
                Some((ink, Shape::Points(_))) => canvas.marker(middle, ink, 3.4),
                Some((ink, Shape::Band(_))) => canvas.shade(
                    &[
                        [left, y - 6.0],
                        [right, y - 6.0],
                        [right, y + 6.0],
                        [left, y + 6.0],
                    ],
                    ink,
                ),
                Some((ink, _)) => canvas.path(&[[left, y], [right, y]], colour(ink), 1.0),
            }?;
            canvas.text(&entry.label, [right + 6.0, y], FONT_SIZE, HPos::Left)?;
        }
        Ok(())
    }
}

/// The left edges of `count` centred columns that hold entries of these widths, if they fit.
fn column_edges(entry_widths: &[f64], count: usize) -> Option<Vec<f64>> {
    let mut widths = vec![0.0_f64; count];
    for (index, width) in entry_widths.iter().enumerate() {
        widths[index % count] = widths[index % count].max(*width);
    }
    let total = widths.iter().sum::<f64>() - GAP;
    let start = (LEFT + RIGHT - total) / 2.0;
    let edges = (0..count).map(|column| start + widths[..column].iter().sum::<f64>());
    (count == 1 || total <= RIGHT - LEFT + OVERHANG).then(|| edges.collect())
}
