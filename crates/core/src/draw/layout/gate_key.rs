//! The entries of the key that say what a circuit's symbols and boxes compute.

use super::legend::{Entry, Sample};
use super::subject::Subject;
use crate::build::root_power;
use crate::circuit::{Butterfly, Op, Sign, Stage, Twiddle};
use crate::draw::gates::Kind;
use crate::draw::scene::{Pen, Symbol, Text};

pub fn entries(subject: &Subject) -> Vec<Entry> {
    let mut entries: Vec<(Sample, String)> = Vec::new();
    // One entry for each run of like butterflies in a stage. A large circuit has millions.
    let mut forms: Vec<(Stage, Butterfly)> = Vec::new();
    for (_, node) in subject.circuit.nodes() {
        if let Op::Butterfly(butterfly) = node.op()
            && !forms
                .last()
                .is_some_and(|last| last.0 == node.stage() && last.1.has_form_of(butterfly))
        {
            forms.push((node.stage(), butterfly));
        }
    }
    let is_drawn = |stage, is_kind: fn(Kind) -> bool| {
        subject.gates.iter().any(|gate| gate.stage == stage && is_kind(gate.kind))
    };
    let mut formulas = Vec::new();
    for (stage, butterfly) in forms {
        if butterfly.radix > 2 && is_drawn(stage, |kind| kind == Kind::Sum) {
            formulas.push((stage, Sample::Glyph(Symbol::Sigma, Pen::Unit), sum(butterfly)));
        } else if is_drawn(stage, |kind| matches!(kind, Kind::Butterfly(_))) {
            formulas.push((stage, Sample::None, boxed(butterfly)));
        }
    }
    // Where the stages differ, each formula says which of them it is for.
    for (_, sample, formula) in &formulas {
        let own =
            formulas.iter().filter(|other| other.2 == *formula).map(|other| other.0.to_string());
        let mut stages: Vec<String> = own.collect();
        let place = if stages.len() == formulas.len() {
            String::new()
        } else {
            stages.dedup();
            format!("in stage{} {}, ", if stages.len() > 1 { "s" } else { "" }, stages.join(", "))
        };
        entries.push((*sample, place + formula));
    }
    for gate in subject.gates {
        match gate.kind {
            Kind::Conjugator => entries
                .push((Sample::Glyph(Symbol::Conjugate, Pen::Unit), "complex conjugate".into())),
            Kind::Block(_, None) => entries.push((
                Sample::None,
                "network: butterflies that are not a Fourier transform by themselves".into(),
            )),
            Kind::Block(_, Some(transform)) => {
                let (n, name) = (gate.height(), transform.name());
                let root = kernel(n, transform.sign);
                let sum = format!("output p is sum u[q] {root}, over its inputs u[q]");
                entries.push((Sample::None, format!("{n}-point {name}: {sum}")));
            }
            _ => {}
        }
    }
    let mut distinct: Vec<(Sample, Text)> = Vec::new();
    for (sample, formula) in entries {
        let text = subject.symbols.formula(&formula);
        if distinct.iter().all(|(_, other)| *other != text) {
            distinct.push((sample, text));
        }
    }
    distinct
}

/// The factor from input q to output p of a transform of `n` points.
fn kernel(n: usize, sign: Sign) -> String {
    root_power(&n.to_string(), sign, "pq")
}

fn sum(Butterfly { radix, sign, .. }: Butterfly) -> String {
    let root = kernel(radix.into(), sign);
    format!("row p of a butterfly gets sum u[q] {root}, over its inputs u[q]")
}

fn boxed(Butterfly { radix, sign, twiddle }: Butterfly) -> String {
    let root = kernel(radix.into(), sign);
    match (radix, twiddle) {
        (2, Twiddle::None) => "a box takes u and v to u + v and u - v".into(),
        (2, Twiddle::Before(_)) => {
            "a box with twiddle t takes u and v to u + t v and u - t v".into()
        }
        (2, Twiddle::After(_)) => {
            "a box with twiddle t takes u and v to u + v and (u - v) t".into()
        }
        (_, Twiddle::None) => format!("output p of a box is sum u[q] {root}, over its inputs u[q]"),
        (_, Twiddle::Before(_)) => {
            format!("output p of a box with twiddle t is sum u[q] t^q {root}, over its inputs u[q]")
        }
        (_, Twiddle::After(_)) => {
            format!("output p of a box with twiddle t is t^p sum u[q] {root}, over its inputs u[q]")
        }
    }
}
