//! How the answers are asked for.
//!
//! An [`Examiner`] knows which points are graded, and turns a subject's replies into [`Answer`]s in
//! our units.

use super::options::GradingOptions;
use super::probes::{Density, probes};
use super::sample::SigmaSample;
use super::scope::GradedScope;
use super::subject::{Answer, Intent, Question, Reply, Subject, SubjectUnits};
use crate::error::Result;
use crate::model::Model;
use crate::units::Point;

/// A sentinel such as 1e30 comes back changed by this share from single precision.
const SENTINEL_ROOM: f64 = 1e-7;

/// All that says what to ask, and how to read the replies.
#[derive(Clone, Copy)]
pub struct Examiner<'a> {
    pub subject: Subject<'a>,
    /// With its literals named, so that they too can be found wrong.
    pub model: &'a Model,
    /// All the built-in ones.
    pub models: &'a [Model],
    pub options: &'a GradingOptions,
    /// The units in which the subject is taken to work.
    pub units: SubjectUnits,
    pub scope: GradedScope<'a>,
}

impl Examiner<'_> {
    /// The answers at the graded points, in order of salinity and then temperature.
    pub fn answers_to_grade(self) -> Result<Vec<Answer>> {
        let mut answers = self.ask(&self.graded_points(Density::Dense), Intent::Grading)?;
        answers.extend(
            self.rows()
                .filter(|row| self.scope.grades(row.point) && self.scope.contains(row.point)),
        );
        answers.sort_by(|a, b| a.point.order(b.point));
        Ok(answers)
    }

    /// The numbers that the subject gives at more `points`, if it can be asked there at all.
    pub fn explore(self, points: &[Point]) -> Vec<SigmaSample> {
        let answers = self.ask(points, Intent::Exploring);
        (answers.iter().flatten().filter_map(Answer::sample)).collect()
    }

    pub fn graded_points(self, density: Density) -> Vec<Point> {
        self.points(density)
            .filter(|point| self.scope.grades(*point))
            .collect()
    }

    /// The points of the window that are valid or extrapolated.
    pub fn points(self, density: Density) -> impl Iterator<Item = Point> + use<> {
        let GradedScope { window, .. } = self.scope;
        let probes = probes(self.model, window, self.scope.salinity_span(), density);
        probes.into_iter().map(|probe| probe.point)
    }

    /// One run of the subject. A file gives no answers to this.
    pub fn ask(self, points: &[Point], purpose: Intent) -> Result<Vec<Answer>> {
        let (Subject::Code(ask), [_, ..]) = (self.subject, points) else {
            return Ok(Vec::new());
        };
        let request = |point: &Point| Question::new(*point, self.units, self.model.is_saline());
        let replies = ask(&Vec::from_iter(points.iter().map(request)), purpose)?;
        let answers = points.iter().zip(replies).map(|(&point, reply)| {
            let reply = match reply {
                Reply::Value(value) if self.is_sentinel(value) => Reply::Sentinel,
                reply => reply.scaled(self.units.sigma.factor()),
            };
            Answer { point, reply }
        });
        Ok(answers.collect())
    }

    fn is_sentinel(self, value: f64) -> bool {
        (self.options.sentinel.iter())
            .any(|sentinel| (value - sentinel).abs() <= SENTINEL_ROOM * sentinel.abs())
    }

    /// The rows of a file, which were read in the declared units. Code has none.
    pub fn rows(self) -> impl Iterator<Item = Answer> {
        let rows = match self.subject {
            Subject::File(rows) => rows,
            Subject::Code(_) => &[],
        };
        let declared = self.options.units;
        rows.iter().map(move |row| {
            let reply =
                (row.reply.clone()).scaled(self.units.sigma.factor() / declared.sigma.factor());
            let point = meant_point(
                self.model,
                self.units.understand(row.point, declared),
                &reply,
            );
            Answer { point, reply }
        })
    }
}

/// A row just past the range stands for its end, as 373.95 °C does for Tc, unless it shows that its
/// temperature is meant as written: by a refusal, or by the formula's value there.
fn meant_point(model: &Model, Point { kelvin, salinity }: Point, reply: &Reply) -> Point {
    let written = model.domain.locate(kelvin, salinity);
    let end = model.domain.locate_row(kelvin, salinity);
    let is_as_written = written.region.is_some()
        || reply.value().is_none_or(|sigma| {
            let miss_as_written = (sigma - model.sigma(written.kelvin, end.salinity)).abs();
            miss_as_written < (sigma - model.sigma(end.kelvin, end.salinity)).abs()
        });
    let meant = if is_as_written { written } else { end };
    Point::new(meant.kelvin, meant.salinity)
}
