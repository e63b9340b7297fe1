//! What `diagnose` prints, beside the library's explanation.

use fft_circuit::Fault;
use fft_circuit::circuit::Unit;
use fft_circuit::diagnose::{Convention, Diagnosis, Finding, Suspect};
use fft_circuit::fault::Cause;
use fft_circuit::number::Number;
use serde_json::{Value, json};

use crate::shared::report::names;

pub(super) fn injection(faults: &[Cause]) -> String {
    match names(faults).as_str() {
        "" => "\n".into(),
        names => format!("# injected, and hidden from the diagnosis: {names}\n\n"),
    }
}

/// Ends each hint with the command. If there is no hint, the command has a line of its own.
pub(super) fn with_command(
    explanation: &str,
    diagnosis: &Diagnosis,
    command: Option<&str>,
) -> String {
    let Some(command) = command else { return explanation.into() };
    let mut text = explanation.to_string();
    let run =
        if !command.starts_with("fftc diagnose") { "For the right outputs, run" } else { "Run" };
    let inner = diagnosis.under_convention.iter().flat_map(|found| &found.hints);
    for hint in diagnosis.hints.iter().chain(inner) {
        text =
            text.replacen(&format!("Hint: {hint}."), &format!("Hint: {hint}. {run}: {command}"), 1);
    }
    if let Some(end) = text.rfind("\n\n").filter(|_| diagnosis.hints.is_empty()) {
        text.insert_str(end, &format!("\nThe device may have another structure. Run: {command}"));
    }
    text
}

/// `circuit` is the one that was asked about, as the user named it.
pub(super) fn json(
    diagnosis: &Diagnosis,
    circuit: &str,
    injected: &[Fault],
    command: Option<&str>,
) -> Value {
    let mut json = findings(diagnosis);
    json["injected"] = faults(injected);
    json["convention"] = diagnosis.convention.as_ref().map(|c| convention(c, circuit)).into();
    json["under_convention"] = diagnosis.under_convention.as_deref().map(findings).into();
    json["command"] = command.into();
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
    let sample = |number: &Number| match *number {
        Number::Integer(residue) if is_modular => json!(residue as u64),
        _ => json!([number.to_complex().re, number.to_complex().im]),
    };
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
    faults
        .iter()
        .map(|fault| json!({ "unit": fault.unit().to_string(), "model": fault.behaviour() }))
        .collect()
}

fn units(units: &[Unit]) -> Value {
    units.iter().map(Unit::to_string).collect()
}

fn suspect(suspect: &Suspect) -> Value {
    let causes: Value = suspect.causes.iter().map(Cause::to_string).collect();
    json!({ "faults": faults(&suspect.faults), "residual": suspect.residual, "causes": causes })
}
