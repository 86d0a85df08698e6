//! How the answers are asked for.
//!
//! An [`Examiner`] knows which points are graded, and turns a subject's replies into [`Answer`]s in
//! our units.

use super::diagnosis::Sample;
use super::options::Options;
use super::probes::{Density, probes};
use super::scope::Scope;
use super::subject::{Purpose, Reply, Request, Subject, Units};
use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::model::Model;

use crate::units::Point;

/// A sentinel such as 1e30 comes back changed by this share from single precision.
const SENTINEL_ROOM: f64 = 1e-7;
/// In mN/m. A huge answer stays a wrong answer, and does not overflow into a refusal.
const LARGEST_ANSWER: f64 = 1e300;

/// A reply in mN/m, and the point that it is for.
#[derive(Clone, Debug)]
pub struct Answer {
    pub point: Point,
    pub reply: Reply,
}

impl Answer {
    /// The answer, unless it is a refusal.
    pub fn sample(&self) -> Option<Sample> {
        Some(Sample {
            kelvin: self.point.kelvin,
            salinity: self.point.salinity,
            sigma: self.reply.value()?,
        })
    }

    pub fn is_refusal(&self) -> bool {
        self.reply.value().is_none()
    }
}

/// All that says what to ask, and how to read the replies.
#[derive(Clone, Copy)]
pub struct Examiner<'a> {
    /// With its literals named, so that they too can be found wrong.
    pub model: &'a Model,
    pub options: &'a Options,
    /// The units in which the subject is taken to work.
    pub units: Units,
    pub scope: Scope<'a>,
    pub catalogue: &'a Catalogue,
}

impl Examiner<'_> {
    pub fn graded_points(&self, density: Density) -> Vec<Point> {
        (self
            .points(density)
            .filter(|point| self.scope.grades(*point)))
        .collect()
    }

    /// The points of the window that are valid or extrapolated.
    pub fn points(&self, density: Density) -> impl Iterator<Item = Point> + use<> {
        let probes = probes(
            self.model,
            self.scope.window,
            self.scope.salinity_span(),
            density,
        );
        probes.into_iter().map(|probe| probe.point)
    }

    pub fn ask(
        &self,
        subject: &mut dyn Subject,
        points: &[Point],
        purpose: Purpose,
    ) -> Result<Vec<Answer>> {
        if points.is_empty() {
            return Ok(Vec::new());
        }
        let requests: Vec<Request> = (points.iter())
            .map(|point| Request::new(*point, self.units, self.model.is_saline()))
            .collect();
        let replies = subject.ask(&requests, purpose)?;
        let answers = points.iter().zip(replies).map(|(point, reply)| Answer {
            point: *point,
            reply: self.read(reply),
        });
        Ok(answers.collect())
    }

    fn read(&self, reply: Reply) -> Reply {
        match reply {
            Reply::Value(value) if self.is_sentinel(value) => Reply::Sentinel,
            reply => scaled(reply, self.units.sigma.factor()),
        }
    }

    fn is_sentinel(&self, value: f64) -> bool {
        (self.options.sentinel.iter())
            .any(|sentinel| (value - sentinel).abs() <= SENTINEL_ROOM * sentinel.abs())
    }
}

/// `reply` in another unit.
pub fn scaled(reply: Reply, factor: f64) -> Reply {
    match reply {
        Reply::Value(value) => {
            Reply::Value((value * factor).clamp(-LARGEST_ANSWER, LARGEST_ANSWER))
        }
        refusal => refusal,
    }
}
