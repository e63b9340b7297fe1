//! A run as JSON.

use serde_json::{Value, json};

use super::run::Run;
use super::simulator::Simulator;
use crate::arith::{Sample, vectors_to_json};

impl<V: Sample> Run<V> {
    /// The JSON of `fftc sim`, given the simulator of the run and its [SQNR](super::Sqnr), if any.
    pub fn to_json(&self, simulator: &Simulator<V>, sqnr_db: Option<f64>) -> Value {
        let mut object = json!({
            "outputs": vectors_to_json(&self.outputs, simulator.outputs()),
            "cycles": self.cycles,
            "scale": simulator.scale(),
            "overflows": self.overflows,
            "first_overflow": self.first_overflow.map(|unit| unit.to_string()),
            "sqnr_db": sqnr_db,
            "circuit": simulator.name(),
            "arithmetic": simulator.arithmetic(),
        });
        if let Some(lanes) = simulator.lanes() {
            (object["lanes"], object["latency"]) = (lanes.into(), simulator.latency().into());
        }
        if let Some(butterflies) = simulator.butterflies() {
            object["butterflies"] = butterflies.into();
        }
        if simulator.has_exponents() {
            object["exponents"] = json!(self.exponents);
        }
        object
    }
}
