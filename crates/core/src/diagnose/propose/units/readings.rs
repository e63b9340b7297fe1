//! The correct output and the estimated actual output of each faulty unit, on each probe.

use crate::arith::{Kind, Overflows};
use crate::diagnose::algebra::{Field, Propagate};
use crate::diagnose::model::Observation;
use crate::diagnose::solve::{NetErrors, Solver, UnitValues};
use crate::program::Net;

/// Runs the circuit, and returns each wire's reading on each probe. The wires must be sorted by net.
/// If they `are_together`, each one's error is added, and so changes the later readings.
pub(crate) fn readings<V: Solver>(
    observation: &Observation<V>,
    wires: &[&NetErrors<V>],
    are_together: bool,
) -> Vec<Vec<UnitValues<V>>> {
    let (simulator, field) = (observation.design.simulator, observation.field());
    let (engine, program) = (simulator.engine(&[]), observation.program());
    let (mut readings, mut nets) =
        (vec![Vec::new(); wires.len()], vec![V::default(); program.len()]);
    for (probe, input) in observation.inputs.chunks(simulator.inputs()).enumerate() {
        // The healthy run has already validated these inputs.
        let _ = engine.load(probe as u64, input, &mut nets);
        let mut next = program.inputs() as Net;
        for (&&NetErrors { net, ref errors, .. }, readings) in wires.iter().zip(&mut readings) {
            engine.datapath.run(program, next..net + 1, &mut nets, &mut Overflows::default());
            let right = nets[net as usize];
            let error = field.scaled(errors[probe], observation.error_model.unit);
            let mut wrong = [field.add(right, error)];
            if let (Kind::Fixed(path), Some([wrong])) =
                (simulator.kind(), V::as_complex_mut(&mut wrong))
            {
                *wrong = path.words[net as usize].nearest(*wrong);
            }
            let operand =
                program.instruction(net).operands().next().map_or(right, |u| nets[u as usize]);
            readings.push(UnitValues { operand, right, wrong: wrong[0] });
            (nets[net as usize], next) = (if are_together { wrong[0] } else { right }, net + 1);
        }
    }
    readings
}
