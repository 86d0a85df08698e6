//! Where a row belongs in its table: a [`Place`], with a value on each [`Variable`].

use std::ops::{Index, IndexMut};

/// Values closer than one part in this many units are equal.
const KEYS_PER_UNIT: f64 = 1e7;

/// A variable on which σ depends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variable {
    Temperature,
    Salinity,
}

impl Variable {
    pub const BOTH: [Self; 2] = [Self::Temperature, Self::Salinity];

    pub fn other(self) -> Self {
        match self {
            Self::Temperature => Self::Salinity,
            Self::Salinity => Self::Temperature,
        }
    }
}

/// One value for each axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PerAxis<V> {
    pub temperature: V,
    pub salinity: V,
}

impl<V> Index<Variable> for PerAxis<V> {
    type Output = V;

    fn index(&self, axis: Variable) -> &V {
        match axis {
            Variable::Temperature => &self.temperature,
            Variable::Salinity => &self.salinity,
        }
    }
}

impl<V> IndexMut<Variable> for PerAxis<V> {
    fn index_mut(&mut self, axis: Variable) -> &mut V {
        match axis {
            Variable::Temperature => &mut self.temperature,
            Variable::Salinity => &mut self.salinity,
        }
    }
}

/// The temperature and salinity of a row, and 0 for the one that has no column.
///
/// They stay in the units of their columns, where steps are round numbers and a repair can be
/// written exactly. `AuditTable::point` converts them to the `Point` at which the model is evaluated.
pub type Place = PerAxis<f64>;

/// What equal places share, for sorting and looking up.
pub type PlaceKey = PerAxis<i64>;

impl Place {
    /// The same place, moved to `value` on one axis.
    pub fn with(mut self, axis: Variable, value: f64) -> Self {
        self[axis] = value;
        self
    }

    pub fn key(self) -> PlaceKey {
        PlaceKey {
            temperature: key(self.temperature),
            salinity: key(self.salinity),
        }
    }
}

/// A whole number that equal values share, whatever their rounding in binary.
pub fn key(value: f64) -> i64 {
    (value * KEYS_PER_UNIT).round() as i64
}

/// The value for which `key` stands.
pub fn value_of_key(key: i64) -> f64 {
    key as f64 / KEYS_PER_UNIT
}

/// Whether two values are equal, but for their rounding in binary.
pub fn same(a: f64, b: f64) -> bool {
    key(a) == key(b)
}
