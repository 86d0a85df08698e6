//! What the residuals are judged by, drawn about zero: the model's uncertainty, or else the
//! tolerance and its guard band.

use super::rows::Plots;
use crate::numerics::quantile::median;
use crate::numerics::residuals::combined_uncertainty;
use crate::report::figure::{Figure, Ink};
use crate::text::significant;
use crate::units::{Amount, Span, Window, celsius};
use crate::validate::reference::Expected;

/// A band stops this far inside its region, in K, so that it never takes a neighbour's uncertainty.
const INSIDE_REGION: f64 = 1e-6;
/// Steps at which the edge of a band looks smooth.
const STEPS: usize = 240;
const MODEL_BAND: Ink = Ink::Series(5);
const GUARD_BAND: Ink = Ink::Series(1);
/// Ends one piece of a band.
const GAP: [f64; 3] = [f64::NAN; 3];

pub struct Limits<'p> {
    plots: &'p Plots<'p>,
    /// Each row has a guard band of its own. The one that is drawn is for this U_data, the median.
    data_uncertainty: Option<f64>,
    data_uncertainty_varies: bool,
}

/// What the model expects at one place along the horizontal axis.
struct Station {
    x: f64,
    expected: Expected,
}

impl<'p> Limits<'p> {
    pub fn new(plots: &'p Plots<'p>) -> Self {
        let rows = &plots.result.rows;
        let mut uncertainties = Vec::new();
        if rows.tolerance.is_some() {
            let assessed = rows.iter().filter(|row| row.assessment.is_some());
            uncertainties.extend(assessed.map(|row| row.data.uncertainty.unwrap_or(0.0)));
        }
        Self {
            plots,
            data_uncertainty_varies: uncertainties.iter().any(|u| *u != uncertainties[0]),
            data_uncertainty: median(&mut uncertainties),
        }
    }

    pub fn caption(&self) -> String {
        let at_salinity = self.plots.at_salinity();
        if self.plots.result.rule.tolerance.is_none() {
            return format!("The band is the expanded uncertainty of the model{at_salinity}.");
        }
        let drawn_for = match self
            .data_uncertainty
            .filter(|_| self.data_uncertainty_varies)
        {
            Some(median) => format!(
                " It is drawn for the median U of the data, {} mN/m, and each row is judged by its own.",
                significant(median, 3)
            ),
            None => String::new(),
        };
        format!(
            "The guard band reaches inward from the tolerance by the combined uncertainty{at_salinity}.{drawn_for}"
        )
    }

    /// Region by region, so that a band steps exactly at a boundary.
    pub fn draw_against_temperature(&self, figure: &mut Figure, window: Window) {
        let mut pieces = Vec::new();
        for region in &self.plots.result.rows.model().domain.regions {
            if region.salinity.contains(self.plots.model_salinity())
                && let Some(part) = window.clip(region.temperature)
            {
                let inside = Span::closed(part.low + INSIDE_REGION, part.high - INSIDE_REGION);
                let stations = inside.grid(STEPS).map(|kelvin| Station {
                    x: celsius(kelvin),
                    expected: self.plots.model_at(kelvin),
                });
                pieces.push(stations.collect());
            }
        }
        self.draw(figure, &pieces);
    }

    /// The limits at one temperature, level `across` the horizontal axis.
    pub fn draw_level(&self, figure: &mut Figure, kelvin: f64, across: Span) {
        let expected = self.plots.model_at(kelvin);
        let ends = [across.low, across.high].map(|x| Station { x, expected });
        self.draw(figure, &[ends.into()]);
    }

    fn draw(&self, figure: &mut Figure, pieces: &[Vec<Station>]) {
        match self.plots.result.rule.tolerance {
            Some(tolerance) => self.draw_tolerance(figure, pieces, tolerance.amount),
            None => self.draw_model_uncertainty(figure, pieces),
        }
    }

    fn draw_model_uncertainty(&self, figure: &mut Figure, pieces: &[Vec<Station>]) {
        let (mut stated, mut assumed) = (Vec::new(), Vec::new());
        for piece in pieces {
            if !piece
                .iter()
                .any(|station| station.expected.uncertainty > 0.0)
            {
                continue;
            }
            let band = match piece[0].expected.uncertainty_is_assumed {
                true => &mut assumed,
                false => &mut stated,
            };
            for Station { x, expected } in piece {
                let u = self
                    .plots
                    .result
                    .deviation
                    .of(expected.uncertainty, expected.sigma);
                band.push([*x, -u, u]);
            }
            band.push(GAP);
        }
        figure.band("U of the model", MODEL_BAND, stated);
        figure.band("U assumed where extrapolated", Ink::Grey, assumed);
    }

    fn draw_tolerance(&self, figure: &mut Figure, pieces: &[Vec<Station>], amount: Amount) {
        let deviation = self.plots.result.deviation;
        let (mut band, mut line) = (Vec::new(), Vec::new());
        for sign in [1.0, -1.0] {
            for piece in pieces {
                for Station { x, expected } in piece {
                    let of_model = Some(expected.uncertainty).filter(|u| u.is_finite());
                    let guard =
                        combined_uncertainty(self.data_uncertainty, of_model).unwrap_or(0.0);
                    let tolerance = amount.of(expected.sigma);
                    let outer = sign * deviation.of(tolerance, expected.sigma);
                    let inner = sign * deviation.of((tolerance - guard).max(0.0), expected.sigma);
                    band.push(if sign > 0.0 {
                        [*x, inner, outer]
                    } else {
                        [*x, outer, inner]
                    });
                    line.push([*x, outer]);
                }
                band.push(GAP);
                line.push([f64::NAN; 2]);
            }
        }
        figure.band("guard band", GUARD_BAND, band);
        figure.line("tolerance", Ink::Black, line);
    }
}
