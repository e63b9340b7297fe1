//! Circuits that fold, and every way to fold them.

use fft_circuit::arith::Sample;
use fft_circuit::circuit::{Builder, Constant, Row, Twiddle, Wire};
use fft_circuit::fold::Folding;
use fft_circuit::sim::Machine;
use fft_circuit::{Circuit, Simulator, build};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::common::signals::generator;

pub const SPECS: &str = "fft:1 fft:2 fft:4,dif fft:16 fft:32,dif,sign=- ifft:16 ifft:8,dif \
    fft:16,in=bitrev fft:16,out=bitrev fft:16,dif,in=bitrev,out=bitrev fft:16,r22 fft:32,r22 \
    ifft:32,r22,in=bitrev fft:16,radix=4 fft:32,radix=8,dif fft:16,negacyclic,out=bitrev \
    ifft:16,negacyclic,in=bitrev fft:8,dif,negacyclic fft:16,negacyclic,out=bitrev,leaf=2 \
    ifft:16,negacyclic,leaf=2 wht:16 fft:4x8 ifft:2x4x2,dif fft:4x4,r22 fft:16,pease \
    fft:16,stockham,dif";

pub const IN_PLACE_SPECS: &str = "fft:1 fft:2 fft:4 fft:8,dif fft:32 fft:16,dif,sign=- ifft:16 ifft:8,dif \
    fft:16,in=bitrev fft:16,out=bitrev,sign=- ifft:16,dif,in=bitrev,out=bitrev fft:16,negacyclic,out=bitrev \
    ifft:16,negacyclic,in=bitrev,leaf=2 fft:8,dif,negacyclic wht:2 wht:16 fft:4x8 fft:16,pease \
    fft:16,stockham,dif rfft:2 rfft:4 rfft:8,dif rfft:32 rfft:32,dif,sign=-";

/// The spec and the arithmetic of each transform.
pub const ML_KEM: (&str, &str) = ("fft:256,negacyclic,out=bitrev,leaf=2", "mod:3329,root=17");
pub const ML_DSA: (&str, &str) = ("fft:256,negacyclic,out=bitrev", "mod:8380417,root=1753");

/// A circuit folded in place, onto each number of butterflies.
pub fn every_size<V: Sample>(
    parallel: &dyn Fn() -> Simulator<V>,
) -> impl Iterator<Item = Simulator<V>> {
    let rows = parallel().inputs() >> u32::from(parallel().has_real_inputs());
    (0..rows.ilog2().max(1)).map(|bits| parallel().fold(Folding::in_place(1 << bits)).unwrap())
}

pub fn circuits() -> Vec<Circuit> {
    SPECS.split_whitespace().map(|spec| build(spec).unwrap()).chain((0..4).map(edited)).collect()
}

/// Each number of lanes, and with several, both kinds of stage.
pub fn foldings(circuit: &Circuit) -> Vec<Folding> {
    let mut foldings = Vec::new();
    for lanes in (0..=circuit.inputs().ilog2()).map(|bits| 1 << bits) {
        foldings.push(Folding::new(lanes));
        if 1 < lanes && lanes < circuit.inputs() {
            foldings.push(Folding::new(lanes).feedback(true));
        }
    }
    foldings
}

/// What no family builds: stages that pair the bits in any order and one bit twice, any twiddle on
/// either side or on neither, operands the wrong way round, and the outputs in any order.
pub fn edited(seed: u64) -> Circuit {
    let (mut random, mut builder) = (generator(seed), Builder::new(format!("edited{seed}")));
    let mut rows: Vec<Wire> = (0..16).map(|row| builder.input(Row(row))).collect();
    let mut distances = [1, 2, 4, 8, 2];
    distances.shuffle(&mut random);
    for distance in distances {
        builder.next_stage();
        for top in (0..16).filter(|top| top & distance == 0) {
            let root = Constant::root(16, random.random_range(0..16));
            let twiddles = [Twiddle::None, Twiddle::Before(root), Twiddle::After(root)];
            let mut operands = [rows[top], rows[top + distance]];
            if random.random_range(0..4) == 0 {
                operands.reverse();
            }
            let on = [top, top + distance].map(|row| Row(row as u32));
            [rows[top], rows[top + distance]] =
                builder.butterfly(on, operands, twiddles[random.random_range(0..3)]);
        }
    }
    rows.shuffle(&mut random);
    rows.into_iter().for_each(|wire| builder.output(wire));
    builder.finish().unwrap()
}

/// The outputs, and the overflow flag of each vector, when the input pauses `percent` of the time.
pub fn with_gaps<V: Sample>(
    mut machine: Machine<V>,
    lanes: usize,
    inputs: &[V],
    percent: u32,
) -> (Vec<V>, Vec<bool>) {
    let (mut beats, mut random) = (inputs.chunks(lanes), generator(percent.into()));
    let (mut outputs, mut flags) = (Vec::new(), Vec::new());
    while beats.len() > 0 || machine.is_busy() {
        let input = if random.random_range(0..100) < percent || !machine.is_ready() {
            None
        } else {
            beats.next()
        };
        if let Some(beat) = machine.tick(input).unwrap() {
            outputs.extend(beat.samples);
            flags.extend(beat.is_last.then_some(beat.overflowed));
        }
    }
    (outputs, flags)
}
