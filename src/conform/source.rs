//! Where the answers come from: any [`Subject`], or a file of values.

use super::diagnosis::{Finding, Sample};
use super::examiner::{Answer, Examiner};
use super::order;
use super::outside::{Conduct, Survey};
use super::probes::Density;
use super::subject::{Purpose, Subject};
use crate::error::Result;
use crate::units::Point;

pub trait Source {
    /// The subject in a few words, for the report.
    fn label(&self) -> String;

    /// The answers at the graded points, in order of salinity and then temperature.
    fn answers_to_grade(&mut self, examiner: Examiner<'_>) -> Result<Vec<Answer>>;

    /// Asks for the points of `answers` again, and gives the finding if any answer changes.
    fn check_order(
        &mut self,
        examiner: Examiner<'_>,
        answers: &mut [Answer],
    ) -> Result<Option<Finding>>;

    /// The numbers that it gives at more `points`, if it can be asked there at all.
    fn explore(&mut self, examiner: Examiner<'_>, points: &[Point]) -> Vec<Sample>;

    /// What it does in each zone that is not graded.
    fn conduct_outside(&mut self, survey: &Survey<'_>) -> Vec<Conduct>;

    /// A file chooses its own points, and cannot be asked twice.
    fn is_file(&self) -> bool;
}

impl<S: Subject> Source for S {
    fn label(&self) -> String {
        Subject::label(self)
    }

    fn answers_to_grade(&mut self, examiner: Examiner<'_>) -> Result<Vec<Answer>> {
        examiner.ask(
            self,
            &examiner.graded_points(Density::Dense),
            Purpose::Grading,
        )
    }

    fn check_order(
        &mut self,
        examiner: Examiner<'_>,
        answers: &mut [Answer],
    ) -> Result<Option<Finding>> {
        let order = order::second_order(answers.len());
        let points: Vec<Point> = order.iter().map(|index| answers[*index].point).collect();
        let second = examiner
            .ask(self, &points, Purpose::Grading)
            .map_err(|error| {
                error.with_note("it had answered the same points in order of rising temperature")
            })?;
        Ok(order::compare(examiner, answers, &order, second))
    }

    fn explore(&mut self, examiner: Examiner<'_>, points: &[Point]) -> Vec<Sample> {
        let answers = examiner.ask(self, points, Purpose::Exploring);
        (answers.iter().flatten().filter_map(Answer::sample)).collect()
    }

    fn conduct_outside(&mut self, survey: &Survey<'_>) -> Vec<Conduct> {
        survey.ask(self)
    }

    fn is_file(&self) -> bool {
        false
    }
}
