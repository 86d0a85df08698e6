//! The methods that [`Fit`](crate::Fit) and [`Comparison`](crate::Comparison) share.

/// For the `impl` of a builder that keeps its options in `flags`.
macro_rules! shared_options {
    () => {
        fn switch(mut self, name: &str) -> Self {
            self.flags = self.flags.switch(name, true);
            self
        }

        fn option(mut self, name: &str, value: impl ToString) -> Self {
            self.flags = self.flags.value(name, [value]);
            self
        }

        /// Uses each formula as a form that is to be fitted to this liquid, such as `"ethanol"`.
        pub fn substance(self, name: &str) -> Self {
            self.option("substance", name)
        }

        /// The critical temperature of that liquid. A built-in substance needs none.
        pub fn critical_temperature(self, temperature: Temperature) -> Self {
            self.option("critical-temperature", temperature)
        }

        /// Ignores the uncertainties that the rows state.
        pub fn unweighted(self) -> Self {
            self.switch("unweighted")
        }

        /// Screens the data sets by a published procedure: `"kalova-mares"`.
        pub fn screen(self, procedure: &str) -> Self {
            self.option("screen", procedure)
        }

        /// Takes only the rows between these temperatures.
        pub fn between(self, from: Temperature, to: Temperature) -> Self {
            self.option("from", from).option("to", to)
        }

        /// Accepts a physical property that could only be sampled, and not proved.
        pub fn accept_sampled(self) -> Self {
            self.option("require-proof", false)
        }
    };
}
pub(crate) use shared_options;
