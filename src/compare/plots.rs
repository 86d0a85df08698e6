//! The plots of `compare`. [`ModelPlots`] gives each model one colour and dash pattern for all of them.

use itertools::Itertools;

use super::contender::residual;
use super::notes::list;
use super::regions::TemperatureRegion;
use super::report::ComparisonResult;
use super::standing::ModelStanding;
use crate::fit::add_iapws_bands;
use crate::model::Model;
use crate::report::deviation::Deviation;
use crate::report::figure::{Axis, Figure, Ink};
use crate::report::parts::curve;
use crate::text::shortest;
use crate::units::{Span, celsius};

/// The colours that can be told apart. More models than this get several plots.
const PER_PLOT: usize = 6;
const DASH_PATTERNS: usize = 4;
/// How far the supercooled plot goes above the melting point, in K.
const ABOVE_MELTING: f64 = 5.0;
/// A plot of deviations ends at this multiple of the IAPWS uncertainty at its cold end, so that one
/// bad model does not flatten the others.
const DEVIATION_LIMIT: f64 = 6.5;
/// If all are further off than that, it ends at this multiple of the nearest one's distance.
const NEAREST_LIMIT: f64 = 1.2;
/// From this share of Tc on, deviations in per cent outgrow that limit.
const NEAR_CRITICAL: f64 = 0.95;
/// The plot of slopes runs between these multiples of the steepest slope of IAPWS, which is negative.
const SLOPE_LIMITS: [f64; 2] = [1.8, -0.2];

/// The main one comes first.
pub fn figures(report: &ComparisonResult) -> Vec<Figure> {
    let plots = ModelPlots::new(report);
    let mut groups: Vec<&[&ModelStanding]> = plots.others.chunks(PER_PLOT).collect();
    if groups.is_empty() {
        groups.push(&[]);
    }
    let mut figures = Vec::from_iter(plots.residuals());
    figures.extend(numbered(
        groups.iter().filter_map(|group| plots.whole_range(group)),
    ));
    figures.extend(plots.supercooled());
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
fn relative_distance(entry: &ModelStanding) -> f64 {
    let distance = entry.behaviour.distance_from_standard.as_ref();
    distance.and_then(|d| d.max_ratio).unwrap_or(f64::INFINITY)
}

fn is_users_own(model: &Model) -> bool {
    !model.paths.is_empty()
}

struct ModelPlots<'a> {
    report: &'a ComparisonResult,
    salinity: f64,
    /// Every model but the IAPWS equation. Those nearest to it come first, so that the models of one
    /// plot suit one scale.
    others: Vec<&'a ModelStanding>,
}

impl<'a> ModelPlots<'a> {
    fn new(report: &'a ComparisonResult) -> Self {
        let mut others = Vec::from_iter(
            report
                .models
                .iter()
                .filter(|entry| !report.is_standard(entry)),
        );
        others.sort_by(|a, b| relative_distance(a).total_cmp(&relative_distance(b)));
        Self {
            report,
            salinity: report.salinity.unwrap_or_default(),
            others,
        }
    }

    /// The same in every plot. Neighbours differ in dashes as well as in colour.
    fn ink(&self, entry: &ModelStanding) -> Ink {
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

    /// One line for each model. With `limits`, the axis ends there if a line goes further.
    fn add_lines(
        &self,
        figure: &mut Figure,
        group: &[&ModelStanding],
        limits: Option<Span>,
        points: impl Fn(&ModelStanding) -> Option<Vec<[f64; 2]>>,
    ) {
        let lines = Vec::from_iter(
            group
                .iter()
                .filter_map(|entry| Some((entry, points(entry)?))),
        );
        let reach = |line: &[[f64; 2]]| {
            Span::covering(line.iter().map(|[_, y]| *y).filter(|y| y.is_finite()))
        };
        // The user's own model is never off the scale.
        let own = lines.iter().filter(|(entry, _)| is_users_own(&entry.model));
        let limits = limits
            .map(|limits| Span::hull(own.filter_map(|(_, line)| reach(line)).chain([limits])));
        let mut leaving = Vec::new();
        for (entry, line) in lines {
            let Some(Span { low, high, .. }) = reach(&line) else {
                continue;
            };
            leaving.extend(
                limits
                    .filter(|limits| low < limits.low || high > limits.high)
                    .map(|_| &entry.id),
            );
            figure.line(&entry.id, self.ink(entry), line);
        }
        if let Some(limits) = limits.filter(|_| !leaving.is_empty()) {
            figure.y.range = Some((limits.low, limits.high));
            figure.caption += &format!(" Partly or wholly off the scale: {}.", list(leaving));
        }
    }

    /// Each model of `group` minus the IAPWS equation, across `span`.
    fn deviations(
        &self,
        name: &str,
        title: &str,
        span: Span,
        group: &[&ModelStanding],
    ) -> Option<Figure> {
        let (standard, deviation) = (self.report.standard.as_ref()?, self.report.deviation);
        let mut figure = self.figure(name, title, deviation.axis("Deviation from IAPWS"));
        figure.caption = format!(
            "Each model minus {}, and the uncertainty that IAPWS states.",
            standard.id
        );
        add_iapws_bands(&mut figure, standard, span, self.salinity, deviation);
        figure.zero_line();
        let bounds = (group.iter())
            .filter_map(|entry| entry.behaviour.distance_from_standard.as_ref()?.bound);
        let coldest = span.low.max(standard.domain.temperatures().low);
        let stated = standard.nearest_uncertainty(standard.domain.locate(coldest, self.salinity));
        let limit = (DEVIATION_LIMIT * stated.unwrap_or(0.0))
            .max(NEAREST_LIMIT * bounds.reduce(f64::min).unwrap_or(0.0));
        let limit = deviation.of(limit, self.sigma(standard, coldest));
        let limits = (limit > 0.0).then_some(Span::closed(-limit, limit));
        self.add_lines(&mut figure, group, limits, |entry| {
            let difference = |kelvin: f64| {
                let reference = standard.sigma(kelvin, self.salinity);
                deviation.of(self.sigma(&entry.model, kelvin) - reference, reference)
            };
            let own = entry.model.domain.temperatures();
            let mut points = curve(
                Span::closed(own.low.max(span.low), own.high.min(span.high)),
                difference,
            );
            // The furthest point may be a bump too narrow for the grid.
            let furthest = entry.behaviour.distance_from_standard.as_ref()?.temperature;
            if span.contains(furthest) {
                let place = points.partition_point(|&[t, _]| t < celsius(furthest));
                points.insert(place, [celsius(furthest), difference(furthest)]);
            }
            own.overlaps(span).then_some(points)
        });
        // A share of σ grows without bound towards the critical point.
        if deviation == Deviation::Percent && span.high > NEAR_CRITICAL * standard.tc() {
            figure.y.range = limits.map(|limits| (limits.low, limits.high));
        }
        Some(figure)
    }

    fn whole_range(&self, group: &[&ModelStanding]) -> Option<Figure> {
        let span = self.span(self.report.standard.as_ref()?)?;
        self.deviations(
            "deviation",
            "Deviation from the IAPWS equation",
            span,
            group,
        )
    }

    /// The models whose range reaches below the melting point, with any data there.
    fn supercooled(&self) -> Option<Figure> {
        let standard = self.report.standard.as_ref()?;
        let melting = TemperatureRegion::melting_point(&self.report.regions)?;
        let whole = self.span(standard).filter(|span| span.low < melting)?;
        let coldest = self
            .report
            .data
            .temperatures()
            .iter()
            .copied()
            .fold(whole.low, f64::min);
        let span = Span::closed(coldest, whole.high.min(melting + ABOVE_MELTING));
        let mut group = self.others.clone();
        group.retain(|entry| entry.model.domain.temperatures().low < melting);
        let mut figure = self.deviations(
            "supercooled-deviation",
            "The supercooled liquid",
            span,
            &group,
        )?;
        let rows = self
            .report
            .data
            .rows()
            .filter(|row| row.temperature <= span.high);
        let points = rows.map(|row| {
            let reference = standard.sigma(row.temperature, row.point().salinity);
            let shown = |difference| self.report.deviation.of(difference, reference);
            [
                celsius(row.temperature),
                shown(row.sigma - reference),
                shown(row.uncertainty.unwrap_or(0.0)),
            ]
        });
        figure.points("data", Ink::Grey, points);
        Some(figure)
    }

    /// Of the best model, of the baseline of the test or else the second best, and of the user's own.
    fn residuals(&self) -> Option<Figure> {
        let mut ranked = self.report.ranked();
        let best = ranked.next()?;
        let rival = ranked
            .clone()
            .find(|entry| entry.against_baseline.is_none())
            .or(ranked.next());
        let own = self
            .report
            .models
            .iter()
            .filter(|entry| is_users_own(&entry.model));
        let entries = Vec::from_iter(
            [best]
                .into_iter()
                .chain(rival)
                .chain(own)
                .unique_by(|entry| &entry.id),
        );
        let title = format!(
            "Residuals under {}",
            list(entries.iter().map(|entry| &entry.id))
        );
        let y = self.report.deviation.axis("Data − model");
        let mut figure = Figure::new("residuals", title, Axis::celsius(), y);
        figure.caption = "Each measurement minus each model, where the model applies.".to_owned();
        figure.zero_line();
        for (index, entry) in entries.into_iter().enumerate() {
            let points = self.report.data.rows().filter_map(|row| {
                let residual = residual(&entry.model, &row)?;
                let shown = self.report.deviation.of(residual, row.sigma - residual);
                Some([celsius(row.temperature), shown, 0.0])
            });
            figure.points(&entry.id, Ink::Series(index), points);
        }
        Some(figure)
    }

    fn slope(&self, group: &[&ModelStanding]) -> Option<Figure> {
        let y = Axis::new("Slope ∂σ/∂T / (mN/(m·K))");
        let mut figure = self.figure("slope", "Slope of the surface tension", y);
        figure.caption = "A turning point here is an inflection of σ.".to_owned();
        let mut limits = None;
        if let Some(standard) = &self.report.standard {
            let points = self.slope_line(standard).unwrap_or_default();
            let steepest = points.iter().map(|&[_, slope]| slope).fold(0.0, f64::min);
            let [low, high] = SLOPE_LIMITS.map(|multiple| multiple * steepest);
            limits = (steepest < 0.0).then_some(Span::closed(low, high));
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
