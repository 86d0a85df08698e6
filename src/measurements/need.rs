//! What each kind of task reads from a table.

use super::rivals;
use crate::table::{Rivals, Role, Wanted};

/// What a command needs from a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Need {
    /// T and a finite σ.
    #[default]
    Measurements,
    /// T and what some code answered. A refusal is kept, as σ = NaN.
    Answers,
    /// T alone. σ is NaN.
    Temperatures,
    /// T and a capillary height. σ is NaN.
    Readings,
}

impl Need {
    /// The column without which a row has no value.
    pub fn value_role(self) -> Role {
        match self {
            Self::Measurements | Self::Answers => Role::Sigma,
            Self::Temperatures => Role::Temperature,
            Self::Readings => Role::Height,
        }
    }

    /// A column that the command does not use cannot stop it.
    pub fn uses(self, role: Role) -> bool {
        use Role::*;
        match role {
            Temperature | Salinity | Scale => true,
            Sigma => matches!(self, Self::Measurements | Self::Answers),
            Uncertainty | Count | CoverageFactor | Weight | Time => self == Self::Measurements,
            Set
            | Year
            | Purity
            | Method
            | Author
            | Date
            | TemperatureUncertainty
            | ReferenceTemperature
            | ReferenceSigma => {
                matches!(self, Self::Measurements | Self::Readings)
            }
            Height | Surface | AmbientHeight | AmbientTemperature | Diameter | Radius | Density
            | ContactAngle => self == Self::Readings,
        }
    }

    /// Its fields, in the order in which they take their columns.
    pub(super) fn fields(self, needs_temperature: bool) -> Vec<Wanted<Role>> {
        let field = |role| Wanted {
            role,
            rank: match role {
                // These mean something only beside another column: see `plan::spreads`.
                Role::Uncertainty | Role::Count | Role::CoverageFactor => |_, _| None,
                _ => |role, heading| role.rank(heading),
            },
            is_required: role == self.value_role()
                || role == Role::Temperature && needs_temperature,
            rivals: match role {
                Role::Temperature => Rivals::SettledBy(rivals::of_temperature),
                Role::Sigma if self == Self::Answers => Rivals::SettledBy(rivals::of_answer),
                Role::Sigma => Rivals::SettledBy(rivals::of_sigma),
                Role::Height => Rivals::SettledBy(rivals::of_height),
                Role::Scale => Rivals::SettledBy(rivals::of_scale),
                Role::Time => Rivals::SettledBy(rivals::of_time),
                Role::Date | Role::Method | Role::Author => Rivals::First,
                _ => Rivals::BestOrAsk,
            },
        };
        Role::all()
            .filter(|role| self.uses(*role))
            .map(field)
            .collect()
    }
}
