//! A formula laid out as named steps, in no language yet.

use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::model::formula::{Inputs, Node, Operator};
use crate::model::{Model, TC};
use crate::units::{ICE_POINT, SalinityUnit, TemperatureUnit};

/// Well inside the default integer of every language.
const MAX_WHOLE_NUMBER: f64 = 1e6;

/// Something that has a name in the code.
pub struct Symbol {
    /// The leaf that stands for it in the trees of the plan.
    pub leaf: Node,
    /// As a model file spells it.
    pub name: String,
    pub meaning: Meaning,
}

pub enum Meaning {
    Argument,
    Constant(f64),
    /// Computed from the symbols before it.
    Step(Node),
}

pub struct CodePlan {
    /// The arguments, the constants that are used, and the steps, in that order.
    pub symbols: Vec<Symbol>,
    /// σ in the model's own unit.
    pub result: Node,
}

impl CodePlan {
    pub fn new(model: &Model, catalogue: &Catalogue) -> Result<Self> {
        let mut plan = Self {
            symbols: Vec::new(),
            result: model.formula.clone(),
        };
        plan.add(Node::Kelvin, "T", Meaning::Argument);
        if model.is_saline() {
            plan.add(Node::Salinity, "S", Meaning::Argument);
        }
        for (slot, constant) in model.constants.iter().enumerate() {
            if model.formula.uses_slot(slot) {
                let meaning = Meaning::Constant(constant.value);
                plan.add(Node::Slot(slot), &constant.name, meaning);
            }
        }
        let celsius = Node::Kelvin.with(Operator::Subtract, Node::Number(ICE_POINT));
        plan.add_step_if_used(Node::Celsius, "t", celsius);
        plan.add_reduced_temperatures(TC, "");
        if let Some(slot) = model.slot("water.Tc").filter(|slot| *slot != TC) {
            plan.add_reduced_temperatures(slot, "water.");
        }
        if let Some(water) = pure_water(model, catalogue)? {
            let leaf = Node::Slot(model.constants.len());
            plan.result = plan.result.replacing(&water, &leaf);
            plan.add_step_if_used(leaf, "sigma_w", water);
        }
        Ok(plan)
    }

    /// Makes the function take its arguments in these units.
    pub fn convert_arguments(
        &mut self,
        model: &Model,
        temperature: TemperatureUnit,
        salinity: SalinityUnit,
    ) {
        // The slot just past the constants is that of `sigma_w`.
        let [degrees, salt] = [1, 2].map(|past| Node::Slot(model.constants.len() + past));
        if salinity != SalinityUnit::default() {
            let converted = salt.clone().scaled(salinity.to_grams_per_kilogram(1.0));
            self.replace_argument(Node::Salinity, salt, "salinity", converted);
        }
        let (name, celsius) = match temperature {
            TemperatureUnit::Kelvin => return,
            TemperatureUnit::Celsius => ("celsius", degrees.clone()),
            TemperatureUnit::Fahrenheit => {
                let above_ice = degrees.clone().with(Operator::Subtract, Node::Number(32.0));
                (
                    "fahrenheit",
                    above_ice.with(Operator::Divide, Node::Number(1.8)),
                )
            }
        };
        let kelvin = celsius.with(Operator::Add, Node::Number(ICE_POINT));
        self.replace_argument(Node::Kelvin, degrees, name, kelvin);
    }

    /// Puts the argument `leaf` in the place of `old`, which becomes the first step.
    fn replace_argument(&mut self, old: Node, leaf: Node, name: &str, converted: Node) {
        let Some(place) = self.find(&old) else {
            return;
        };
        let argument = Symbol {
            leaf,
            name: name.to_owned(),
            meaning: Meaning::Argument,
        };
        let mut step = std::mem::replace(&mut self.symbols[place], argument);
        if self.uses(&old) {
            step.meaning = Meaning::Step(converted);
            let first = (self.symbols)
                .partition_point(|symbol| !matches!(symbol.meaning, Meaning::Step(_)));
            self.symbols.insert(first, step);
        }
    }

    fn add(&mut self, leaf: Node, name: &str, meaning: Meaning) {
        self.symbols.push(Symbol {
            leaf,
            name: name.to_owned(),
            meaning,
        });
    }

    fn add_step_if_used(&mut self, leaf: Node, name: &str, tree: Node) {
        if self.result.any(&|node| *node == leaf) {
            self.add(leaf, name, Meaning::Step(tree));
        }
    }

    /// `Tr` and `tau` for the Tc in `slot`, computed just as the evaluator does.
    fn add_reduced_temperatures(&mut self, slot: usize, prefix: &str) {
        let critical = Node::Slot(slot);
        let reduced = Node::Kelvin.with(Operator::Divide, critical.clone());
        self.add_step_if_used(Node::Reduced(slot), &format!("{prefix}Tr"), reduced);
        let distance = critical.clone().with(Operator::Subtract, Node::Kelvin);
        let tau = distance.with(Operator::Divide, critical);
        self.add_step_if_used(Node::Tau(slot), &format!("{prefix}tau"), tau);
    }

    /// The place in `symbols` of what `node` stands for, if it is a name.
    pub fn find(&self, node: &Node) -> Option<usize> {
        self.symbols.iter().position(|symbol| symbol.leaf == *node)
    }

    pub fn uses(&self, leaf: &Node) -> bool {
        let steps = self.symbols.iter().filter_map(|s| match &s.meaning {
            Meaning::Step(tree) => Some(tree),
            _ => None,
        });
        steps
            .chain([&self.result])
            .any(|tree| tree.any(&|node| node == leaf))
    }

    /// The value of `node`, if it is a modest whole number at every temperature and salinity.
    pub fn whole_number(&self, node: &Node) -> Option<i32> {
        // NaN stands for all that varies, and spreads to whatever depends on it.
        let value: f64 = node.evaluate(&Inputs {
            kelvin: f64::NAN,
            salinity: f64::NAN,
            slot: |slot| self.constant(slot).unwrap_or(f64::NAN),
        });
        (value.fract() == 0.0 && value.abs() <= MAX_WHOLE_NUMBER).then_some(value as i32)
    }

    fn constant(&self, slot: usize) -> Option<f64> {
        match self.symbols[self.find(&Node::Slot(slot))?].meaning {
            Meaning::Constant(value) => Some(value),
            _ => None,
        }
    }
}

/// Water's formula on the model's slots, if the model has them: what `sigma_w` stands for.
fn pure_water(model: &Model, catalogue: &Catalogue) -> Result<Option<Node>> {
    if model.slot("water.Tc").is_none() {
        return Ok(None);
    }
    let water = catalogue.model("water")?;
    let slots: Option<Vec<usize>> = (water.constants.iter())
        .map(|constant| model.slot(&format!("water.{}", constant.name)))
        .collect();
    Ok(slots.map(|slots| water.formula.with_slots(&slots)))
}
