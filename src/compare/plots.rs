//! The plots of `compare`. [`Plots`] gives each model one colour and dash pattern for all of them.

use itertools::Itertools;

use super::agreement::residual;
use super::document::sentences::list;
use super::ranking::Criterion;
use super::regions::Region;
use super::report::{ComparisonResult, Entry};
use crate::measurements::Row;
use crate::model::Model;
use crate::model::domain::Location;
use crate::report::deviation::Deviation;
use crate::report::figure::{Axis, Figure, Ink};
use crate::report::parts::curve;
use crate::text::shortest;
use crate::units::{Point, Span, celsius};

/// The colours that can be told apart. More models than this get several plots.
const PER_PLOT: usize = 6;
const DASH_PATTERNS: usize = 4;
/// The steps of temperature across a band, which are enough for it to look smooth.
const BAND_STEPS: usize = 150;
/// How far the supercooled plots go above the melting point, in K.
const ABOVE_MELTING: f64 = 5.0;
/// How far they go above and below the IAPWS equation, in mN/m.
const SUPERCOOLED_MARGIN: f64 = 1.5;
/// The plot of deviations ends at this multiple of the largest IAPWS uncertainty, so that one bad
/// model does not flatten the others.
const DEVIATION_LIMIT: f64 = 6.5;
/// The same for a plot in per cent. A share of σ grows without bound towards the critical point,
/// so only the temperatures at which σ is above this many mN/m set its scale.
const PERCENT_LIMIT: f64 = 1.5;
const LEAST_SIGMA_FOR_SCALE: f64 = 10.0;
/// If all are further off than that, it ends at this multiple of the nearest one's distance.
const NEAREST_LIMIT: f64 = 1.2;
/// The plot of slopes runs between these multiples of the steepest slope of IAPWS, which is negative.
const SLOPE_LIMITS: [f64; 2] = [1.8, -0.2];

pub fn figures(report: &ComparisonResult) -> Vec<Figure> {
    let plots = Plots::new(report);
    let mut groups: Vec<&[&Entry]> = plots.others.chunks(PER_PLOT).collect();
    if groups.is_empty() {
        groups.push(&[]);
    }
    let mut figures = numbered(groups.iter().filter_map(|group| plots.deviation(group)));
    figures.extend(plots.supercooled().into_iter().flatten());
    figures.extend(plots.residuals());
    figures.extend(numbered(
        groups.iter().filter_map(|group| plots.slope(group)),
    ));
    figures
}

/// Tells apart several plots of one kind, by title and by file name.
fn numbered(figures: impl Iterator<Item = Figure>) -> Vec<Figure> {
    let mut figures = Vec::from_iter(figures);
    let count = figures.len();
    for (number, figure) in (1..).zip(&mut figures) {
        if count > 1 {
            figure.title += &format!(" ({number} of {count})");
        }
        if number > 1 {
            figure.name += &format!("-{number}");
        }
    }
    figures
}

/// The largest distance of a model from IAPWS, as a multiple of the uncertainty of that.
fn relative_distance(entry: &Entry) -> f64 {
    let distance = entry.behaviour.distance_from_standard.as_ref();
    distance.and_then(|d| d.max_ratio).unwrap_or(f64::INFINITY)
}

/// What the two plots of the supercooled liquid both show.
struct Supercooled<'a> {
    standard: &'a Model,
    span: Span,
    rows: Vec<Row>,
    entries: Vec<&'a Entry>,
}

struct Plots<'a> {
    report: &'a ComparisonResult,
    salinity: f64,
    /// Every model but the IAPWS equation, which is drawn in black. Those nearest to it come first,
    /// so that the models of one plot suit one scale.
    others: Vec<&'a Entry>,
}

impl<'a> Plots<'a> {
    fn new(report: &'a ComparisonResult) -> Self {
        let mut others: Vec<&Entry> = report.models.iter().collect();
        others.retain(|entry| !report.is_standard(entry));
        others.sort_by(|a, b| relative_distance(a).total_cmp(&relative_distance(b)));
        Self {
            report,
            salinity: report.salinity.unwrap_or_default(),
            others,
        }
    }

    fn standard(&self) -> Option<&'a Model> {
        self.report.standard.as_ref()
    }

    /// The same in every plot. Neighbours differ in dashes as well as in colour.
    fn ink(&self, entry: &Entry) -> Ink {
        let index = self.others.iter().position(|other| other.id == entry.id);
        let (round, colour) = index.map_or((0, 0), |index| (index / PER_PLOT, index % PER_PLOT));
        Ink::Series(colour + PER_PLOT * ((colour + round) % DASH_PATTERNS))
    }

    fn span(&self, model: &Model) -> Option<Span> {
        self.report.window.clip(model.domain.temperatures())
    }

    /// σ, or NaN out of range.
    fn sigma(&self, model: &Model, kelvin: f64) -> f64 {
        let at = model.domain.locate(kelvin, self.salinity);
        (at.region).map_or(f64::NAN, |_| model.sigma(at.kelvin, at.salinity))
    }

    fn figure(&self, name: &str, title: &str, y: Axis) -> Figure {
        let salinity = (self.report.salinity).map(|s| format!(", at {} g/kg", shortest(s)));
        let title = format!("{title}{}", salinity.unwrap_or_default());
        Figure::new(name, title, Axis::celsius(), y)
    }

    /// How `sigma` is shown beside the IAPWS equation at this temperature.
    fn deviation_of(&self, standard: &Model, sigma: f64, kelvin: f64) -> f64 {
        let reference = standard.sigma(kelvin, self.salinity);
        self.report.deviation.of(sigma - reference, reference)
    }

    /// The uncertainty of IAPWS: as stated, and as assumed where it extrapolates. `show` gives the
    /// height of a σ at a temperature. Returns the greatest height that should set the scale.
    fn add_bands(&self, figure: &mut Figure, span: Span, show: impl Fn(f64, f64) -> f64) -> f64 {
        let Some(standard) = self.standard() else {
            return 0.0;
        };
        let mut widest: f64 = 0.0;
        let (mut stated, mut assumed) = (Vec::new(), Vec::new());
        let regions = standard.domain.regions.iter();
        for region in regions.filter(|region| region.salinity.contains(self.salinity)) {
            let low = region.temperature.low.max(span.low);
            let high = region.temperature.high.min(span.high);
            if low >= high {
                continue;
            }
            let mut at = Location {
                kelvin: low,
                salinity: self.salinity,
                region: Some(region),
            };
            let band = match standard.uncertainty_at(at) {
                Some(_) => &mut stated,
                None => &mut assumed,
            };
            for kelvin in Span::closed(low, high).grid(BAND_STEPS) {
                at.kelvin = kelvin;
                let u = standard.nearest_uncertainty(at).unwrap_or(f64::NAN);
                let sigma = standard.sigma(kelvin, self.salinity);
                let (bottom, top) = (show(sigma - u, kelvin), show(sigma + u, kelvin));
                if self.report.deviation == Deviation::Absolute || sigma > LEAST_SIGMA_FOR_SCALE {
                    widest = widest.max(top);
                }
                band.push([celsius(kelvin), bottom, top]);
            }
            band.push([f64::NAN; 3]);
        }
        figure.band("IAPWS uncertainty", Ink::Series(5), stated);
        figure.band("assumed where extrapolated", Ink::Grey, assumed);
        widest
    }

    /// One line for each model. With `limits`, the axis ends there if a line goes further.
    fn add_lines(
        &self,
        figure: &mut Figure,
        group: &[&'a Entry],
        limits: Option<Span>,
        points: impl Fn(&'a Entry) -> Option<Vec<[f64; 2]>>,
    ) {
        // The user's own model is never off the scale.
        let own = group.iter().filter(|entry| !entry.model.paths.is_empty());
        let heights = own
            .flat_map(|entry| points(entry).unwrap_or_default())
            .map(|[_, y]| y);
        let reach = Span::covering(heights.filter(|y| y.is_finite()));
        let limits = limits.map(|limits| Span::hull(reach.into_iter().chain([limits])));
        let mut leaving = Vec::new();
        for entry in group {
            let points = points(entry).unwrap_or_default();
            if limits.is_some_and(|limits| points.iter().any(|&[_, y]| limits.distance(y) > 0.0)) {
                leaving.push(&entry.id);
            }
            if points.iter().any(|[_, y]| y.is_finite()) {
                figure.line(&entry.id, self.ink(entry), points);
            }
        }
        if let Some(limits) = limits.filter(|_| !leaving.is_empty()) {
            figure.y.range = Some((limits.low, limits.high));
            figure.caption += &format!(" Partly or wholly off the scale: {}.", list(leaving));
        }
    }

    fn deviation(&self, group: &[&'a Entry]) -> Option<Figure> {
        let standard = self.standard()?;
        let span = self.span(standard)?;
        let y = self.report.deviation.axis("Model − IAPWS");
        let mut figure = self.figure("deviation", "Deviation from the IAPWS equation", y);
        figure.caption = format!(
            "Each model minus {}, where both apply, and the uncertainty that IAPWS states.",
            standard.id
        );
        let widest = self.add_bands(&mut figure, span, |sigma, kelvin| {
            self.deviation_of(standard, sigma, kelvin)
        });
        figure.zero_line();
        let nearest = (group.iter())
            .filter_map(|entry| entry.behaviour.distance_from_standard.as_ref()?.bound)
            .reduce(f64::min);
        let nearest = self
            .report
            .deviation
            .of(nearest.unwrap_or(0.0), self.sigma(standard, span.low));
        let multiple = match self.report.deviation {
            Deviation::Absolute => DEVIATION_LIMIT,
            Deviation::Percent => PERCENT_LIMIT,
        };
        let limit = (multiple * widest).max(NEAREST_LIMIT * nearest);
        let limits = (limit > 0.0).then_some(Span::closed(-limit, limit));
        if self.report.deviation == Deviation::Percent && widest > 0.0 {
            figure.y.range = Some((-limit, limit));
        }
        self.add_lines(&mut figure, group, limits, |entry| {
            self.deviation_line(entry, standard)
        });
        Some(figure)
    }

    fn deviation_line(&self, entry: &Entry, standard: &Model) -> Option<Vec<[f64; 2]>> {
        let model = &entry.model;
        let (own, other) = (self.span(model)?, self.span(standard)?);
        let shared = Span::closed(own.low.max(other.low), own.high.min(other.high));
        let mut points = curve(shared, |kelvin| self.difference(model, standard, kelvin));
        // The furthest point may be a bump too narrow for the grid.
        let furthest = entry.behaviour.distance_from_standard.as_ref()?.temperature;
        let place = points.partition_point(|&[t, _]| t < celsius(furthest));
        points.insert(
            place,
            [
                celsius(furthest),
                self.difference(model, standard, furthest),
            ],
        );
        Some(points)
    }

    /// NaN where either is out of range.
    fn difference(&self, model: &Model, standard: &Model, kelvin: f64) -> f64 {
        let reference = self.sigma(standard, kelvin);
        self.report
            .deviation
            .of(self.sigma(model, kelvin) - reference, reference)
    }

    /// σ itself, and then its difference from IAPWS, in which the models can be told apart.
    fn supercooled(&self) -> Option<[Figure; 2]> {
        let content = self.supercooled_content()?;
        let standard = content.standard;

        let mut whole = self.figure("supercooled", "The supercooled liquid", Axis::sigma());
        whole.caption = "The models whose range reaches below the melting point, with the IAPWS \
                         equation and any data."
            .to_owned();
        if self.report.salinity.is_some() {
            whole.caption += " The IAPWS equation brings the data to this salinity.";
        }
        self.draw_supercooled(&mut whole, &content, |sigma, _| sigma);

        let title = "The supercooled liquid, minus IAPWS";
        let y = self.report.deviation.axis("σ − IAPWS");
        let mut relative = self.figure("supercooled-deviation", title, y);
        relative.caption = format!("The same, minus {}.", standard.id);
        self.draw_supercooled(&mut relative, &content, |sigma, kelvin| {
            self.deviation_of(standard, sigma, kelvin)
        });
        Some([whole, relative])
    }

    fn supercooled_content(&self) -> Option<Supercooled<'a>> {
        let standard = self.standard()?;
        let melting = Region::melting_point(&self.report.regions)?;
        let warmest = melting + ABOVE_MELTING;
        let rows = Vec::from_iter(
            self.report
                .data
                .rows()
                .filter(|row| row.temperature <= warmest),
        );
        let temperatures = rows.iter().map(|row| row.temperature);
        let coldest = Span::covering(temperatures.chain([standard.domain.temperatures().low]))?.low;
        let span = self.report.window.clip(Span::closed(coldest, warmest))?;
        let mut entries = self.others.clone();
        entries.retain(|entry| entry.model.domain.temperatures().low < melting);
        (span.low < melting).then_some(Supercooled {
            standard,
            span,
            rows,
            entries,
        })
    }

    /// `show` gives the height of a σ at a temperature.
    fn draw_supercooled(
        &self,
        figure: &mut Figure,
        content: &Supercooled<'a>,
        show: impl Fn(f64, f64) -> f64,
    ) {
        let Supercooled { standard, span, .. } = *content;
        self.add_bands(figure, span, &show);
        // A row of another salinity keeps its distance from IAPWS.
        let points = content.rows.iter().map(|row| {
            let Point { kelvin, salinity } = row.point();
            let sigma = row.sigma - standard.sigma(kelvin, salinity)
                + standard.sigma(kelvin, self.salinity);
            let top = show(sigma + row.uncertainty.unwrap_or(0.0), kelvin);
            [
                celsius(kelvin),
                show(sigma, kelvin),
                top - show(sigma, kelvin),
            ]
        });
        figure.points("data", Ink::Grey, points);
        let line = curve(span, |kelvin| show(self.sigma(standard, kelvin), kelvin));
        figure.line(format!("{} (IAPWS)", standard.id), Ink::Black, line);
        let limits = Span::closed(
            show(
                standard.sigma(span.high, self.salinity) - SUPERCOOLED_MARGIN,
                span.high,
            ),
            show(
                standard.sigma(span.low, self.salinity) + SUPERCOOLED_MARGIN,
                span.low,
            ),
        );
        self.add_lines(figure, &content.entries, Some(limits), |entry| {
            Some(curve(span, |kelvin| {
                show(self.sigma(&entry.model, kelvin), kelvin)
            }))
        });
    }

    fn residuals(&self) -> Option<Figure> {
        let best = &self.report.ranked().next()?.model;
        let all = self.report.models.iter().map(|entry| &entry.model);
        let own = all.filter(|model| !model.paths.is_empty());
        let models = [best].into_iter().chain(self.rival_of(best)).chain(own);
        let models = Vec::from_iter(models.unique_by(|model| &model.id));
        let title = format!(
            "Residuals under {}",
            list(models.iter().map(|model| &model.id))
        );
        let y = self.report.deviation.axis("Data − model");
        let mut figure = Figure::new("residuals", title, Axis::celsius(), y);
        figure.caption = "Each measurement minus each model, where the model applies.".to_owned();
        figure.zero_line();
        for (index, model) in models.into_iter().enumerate() {
            let points = self.report.data.rows().filter_map(|row| {
                let residual = residual(model, &row)?;
                let shown = self.report.deviation.of(residual, row.sigma - residual);
                Some([celsius(row.temperature), shown, 0.0])
            });
            figure.points(&model.id, Ink::Series(index), points);
        }
        Some(figure)
    }

    /// What is drawn beside the best model: the baseline, or else IAPWS, or else the second best.
    fn rival_of(&self, best: &Model) -> Option<&'a Model> {
        let ranked = self.report.ranked().map(|entry| &entry.model);
        let preferred = match &self.report.gate {
            Some(gate) => ranked.clone().find(|model| model.id == gate.baseline),
            None if self.report.ranked_by == Criterion::CrossValidation => None,
            None => self.standard(),
        };
        preferred
            .into_iter()
            .chain(ranked)
            .find(|model| model.id != best.id)
    }

    fn slope(&self, group: &[&'a Entry]) -> Option<Figure> {
        let y = Axis::new("Slope ∂σ/∂T / (mN/(m·K))");
        let mut figure = self.figure("slope", "Slope of the surface tension", y);
        figure.caption = "A turning point here is an inflection of σ.".to_owned();
        let mut limits = None;
        if let Some(standard) = self.standard() {
            let points = self.slope_line(standard).unwrap_or_default();
            if let Some(slopes) = Span::covering(points.iter().map(|&[_, slope]| slope))
                && slopes.low < 0.0
            {
                let [low, high] = SLOPE_LIMITS.map(|multiple| multiple * slopes.low);
                limits = Some(Span::closed(low, high));
            }
            figure.line(format!("{} (IAPWS)", standard.id), Ink::Black, points);
        }
        self.add_lines(&mut figure, group, limits, |entry| {
            self.slope_line(&entry.model)
        });
        (!figure.layers.is_empty()).then_some(figure)
    }

    fn slope_line(&self, model: &Model) -> Option<Vec<[f64; 2]>> {
        Some(curve(self.span(model)?, |kelvin| {
            match self.sigma(model, kelvin).is_nan() {
                true => f64::NAN,
                false => model.slope(kelvin, self.salinity).unwrap_or(f64::NAN),
            }
        }))
    }
}
