//! A diagnosis as JSON.

use serde_json::{Value, json};

use super::diagnosis::{Diagnosis, Finding, Suspect};
use super::measured::Measurement;
use super::source::SourceFinding;
use crate::arith::Sample;
use crate::circuit::Unit;
use crate::diagnose::score::Convention;
use crate::fault::{Cause, Fault};
use crate::number::Number;
use crate::sim::Simulator;

impl Diagnosis {
    /// The result as JSON. `circuit` names the circuit of `simulator` as the user did, and `injected`
    /// has the faults that were hidden from the diagnosis, if the device was simulated.
    pub fn to_json<V: Sample>(
        &self,
        simulator: &Simulator<V>,
        circuit: &str,
        injected: &[Fault],
    ) -> Value {
        let mut json = whole(self, circuit, injected);
        if simulator.lanes().is_some() {
            let [parts, others] = self.blamed_parts(simulator);
            (json["parts"], json["equivalent_parts"]) = (parts.into(), others.into());
        }
        json
    }

    /// In a folded core: the parts that do the work of the located faults, and the other parts that
    /// may be broken in their place.
    pub(crate) fn blamed_parts<V: Sample>(&self, simulator: &Simulator<V>) -> [Vec<String>; 2] {
        let [parts, mut others] = self.blamed().map(|units| simulator.parts_of(&units));
        others.retain(|part| !parts.contains(part));
        [parts, others]
    }
}

fn whole(diagnosis: &Diagnosis, circuit: &str, injected: &[Fault]) -> Value {
    let mut json = findings(diagnosis);
    json["injected"] = faults(injected);
    json["convention"] = diagnosis.convention.as_ref().map(|c| convention(c, circuit)).into();
    json["under_convention"] = diagnosis.under_convention.as_deref().map(findings).into();
    json["measured"] = diagnosis.measured.as_ref().map(Measurement::to_json).into();
    if diagnosis.measured.is_some() {
        json["measured"]["diagnosis"] = diagnosis.at_smallest_size.as_deref().map(findings).into();
    }
    json["not_measured"] = diagnosis.not_measured.clone().into();
    json["source"] = diagnosis.source.as_ref().map(SourceFinding::to_json).into();
    json["not_traced"] = diagnosis.not_traced.clone().into();
    json
}

fn findings(diagnosis: &Diagnosis) -> Value {
    json!({
        "verdict": diagnosis.verdict.to_string(),
        "faults": faults(&diagnosis.faults),
        "equivalent": diagnosis.equivalent.iter().map(|set| faults(set)).collect::<Value>(),
        "stand_ins": diagnosis.stand_ins.iter().map(|set| units(set)).collect::<Value>(),
        "exact": diagnosis.is_exact,
        "good_bits": diagnosis.good_bits,
        "suspects": diagnosis.suspects.iter().map(suspect).collect::<Value>(),
        "probes": diagnosis.probes,
        "hints": diagnosis.hints,
        "untested": diagnosis.untested,
        "causes": diagnosis.causes.iter().map(finding).collect::<Value>(),
        "cleared": diagnosis.cleared.iter().map(|stage| stage.0).collect::<Value>(),
    })
}

fn finding(Finding { cause, stages, .. }: &Finding) -> Value {
    let stages: Value = stages.iter().map(|stage| stage.0).collect();
    json!({ "name": cause.name(), "model": cause.behaviour(), "stages": stages })
}

fn convention(convention: &Convention, circuit: &str) -> Value {
    let is_modular = convention.arithmetic.starts_with("mod");
    let sample = |&number: &Number| crate::json::sample(number, is_modular);
    json!({
        "spec": convention.spec.as_ref().map_or(circuit.into(), ToString::to_string),
        "arithmetic": convention.arithmetic,
        "scale": sample(&convention.scale),
        "scales": convention.scales.as_ref().map(|scales| scales.iter().map(sample).collect::<Value>()),
        "input_order": convention.input_order,
        "output_order": convention.output_order,
        "input_parts": convention.input_parts.to_string(),
        "output_parts": convention.output_parts.to_string(),
    })
}

fn faults(faults: &[Fault]) -> Value {
    faults.iter().map(|fault| json!({ "unit": fault.name(), "model": fault.behaviour() })).collect()
}

fn units(units: &[Unit]) -> Value {
    units.iter().map(Unit::to_string).collect()
}

fn suspect(suspect: &Suspect) -> Value {
    let causes: Value = suspect.causes.iter().map(Cause::to_string).collect();
    json!({ "faults": faults(&suspect.faults), "residual": suspect.residual, "causes": causes })
}
