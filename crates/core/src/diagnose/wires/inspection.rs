//! A circuit's wires beside the right matrix, and the search for the first that is wrong.

use super::flaw::{Blame, Flaw, OutputFlaw};
use super::forms::{Form, forms};
use super::rows::Rows;
use super::sum::{Multiplier, Sum, Term};
use crate::diagnose::algebra::{Field, Linearised, Propagate, Scalar};
use crate::primes;
use crate::program::{Instruction, Net, Readers};
use crate::sim::Simulator;

/// The relative errors in a weight that are tried in turn. A loose one comes first, so that a gross
/// mistake is found in a circuit whose constants have few digits.
const TOLERANCES: [f64; 3] = [1e-3, 1e-6, 1e-10];

/// When a net gets its value, which is after its operands do.
pub(crate) type Time<'a> = dyn Fn(Net) -> usize + 'a;

pub struct Inspected<V> {
    pub(crate) blame: Blame<V>,
    /// The shared sums on the longest path, beyond one for each prime factor of the size. A Cooley–Tukey
    /// FFT has few or none. The algorithms of Rader and Bluestein have many, and their wires are unsound.
    pub(crate) surplus_depth: usize,
}

/// `None` if the two agree, if `right` is no transform to which the test applies, or if either is
/// too large. They must have the same ports.
pub(crate) fn inspect<V: Scalar>(
    ours: &Simulator<V>,
    right: &Simulator<V>,
    time: &Time,
) -> Option<Inspected<V>> {
    let inspection = Inspection::of(ours, right)?;
    Some(Inspected {
        blame: inspection.first_wrong(time),
        surplus_depth: inspection.surplus_depth(),
    })
}

struct Inspection<'a, V: Scalar> {
    simulator: &'a Simulator<V>,
    forms: Vec<Option<Form<V>>>,
    readers: Readers,
    rows: Rows<V>,
    /// The outputs that differ from their rows.
    wrong: Vec<usize>,
    /// For each net.
    is_sound: Vec<bool>,
    feeds_right_output: Vec<bool>,
}

impl<'a, V: Scalar> Inspection<'a, V> {
    fn of(simulator: &'a Simulator<V>, right: &Simulator<V>) -> Option<Self> {
        let (mut rows, forms, program) = (Rows::of(right)?, forms(simulator)?, &simulator.program);
        let one = rows.field.one();
        let wrong = TOLERANCES.into_iter().find_map(|tolerance| {
            rows.tolerance = tolerance;
            let is_right = |k: usize| {
                let form = forms[program.outputs()[k] as usize].as_ref();
                let whole = form.filter(|form| form.0.len() == rows.width);
                whole.and_then(|form| rows.factor(form, k)).is_some_and(|f| rows.are_equal(one, f))
            };
            let wrong: Vec<usize> = (0..rows.len()).filter(|&k| !is_right(k)).collect();
            Some(wrong).filter(|wrong| !wrong.is_empty())
        })?;
        let mut is_sound: Vec<bool> = Vec::with_capacity(forms.len());
        for (form, &instruction) in forms.iter().zip(program.instructions()) {
            is_sound.push(form.as_ref().is_some_and(|form| match instruction {
                Instruction::Multiply(operand, _) => {
                    is_sound[operand as usize] && !form.0.is_empty()
                }
                Instruction::Add(..) | Instruction::Subtract(..) if form.0.len() < 2 => false,
                _ => rows.is_sound(form),
            }));
        }
        let right_outputs = (0..rows.len()).filter(|k| wrong.binary_search(k).is_err());
        Some(Self {
            is_sound,
            feeds_right_output: upstream(simulator, right_outputs.map(|k| program.outputs()[k])),
            readers: Readers::of(program),
            simulator,
            forms,
            rows,
            wrong,
        })
    }

    fn surplus_depth(&self) -> usize {
        let program = &self.simulator.program;
        let mut depths: Vec<usize> = Vec::with_capacity(program.len());
        for net in program.nets() {
            let before = program.instruction(net).operands().map(|it| depths[it as usize]).max();
            let is_shared_sum = program.is_adder(net) && self.next_adder(net).is_none();
            depths.push(before.unwrap_or(0) + usize::from(is_shared_sum));
        }
        let depth = program.outputs().iter().map(|&net| depths[net as usize]).max().unwrap_or(0);
        depth.saturating_sub(primes::factors(self.rows.len() as u64).len())
    }

    fn first_wrong(&self, time: &Time) -> Blame<V> {
        let program = &self.simulator.program;
        let is_used = upstream(self.simulator, program.outputs().iter().copied());
        let used = || program.nets().filter(|&net| is_used[net as usize]);
        let sound_sums = used().filter(|&net| self.is_sound[net as usize] && program.is_adder(net));
        let leads_to_sound = upstream(self.simulator, sound_sums);
        // Constants count only where they meet a signal or an output.
        let is_signal = |net: Net| self.form(net).is_none_or(|form| form.constant().is_none());
        let wrong = used().filter(|&net| {
            let cancels = program.is_adder(net) && !is_signal(net);
            (cancels || !(self.is_sound[net as usize] || leads_to_sound[net as usize]))
                && program.instruction(net).operands().any(is_signal)
        });
        let Some(mut net) = wrong.min_by_key(|&net| time(net)) else {
            return self.wrong_output(self.wrong[0]);
        };
        if self.form(net).is_none() {
            return Blame::new(net, Flaw::Product);
        } else if !is_signal(net) {
            let related = program.instruction(net).operands().collect();
            return Blame { net, flaw: Flaw::Cancels, related };
        }
        // A partial sum is judged as a part of the whole.
        while let Some(next) = self.next_adder(net).filter(|&next| self.form(next).is_some()) {
            net = next;
        }
        let sound = program.nets().filter(|&net| self.is_sound[net as usize]);
        let mut blame = self.sum(net).blame(sound.filter_map(|net| Some(self.form(net)?.inputs())));
        if let Flaw::Operand { unconfirmed, .. } = &mut blame.flaw {
            let feeds_sound_wire =
                |source: Net| self.readers.of_net(source).any(|it| leads_to_sound[it as usize]);
            unconfirmed.take_if(|&mut source| feeds_sound_wire(source));
        }
        // A sum that is only incomplete is best described by what its output lacks.
        let output = self
            .wrong
            .iter()
            .find(|&&k| program.outputs()[k] == net && !self.missing_inputs(k).is_empty());
        if let (Flaw::Pair { partner: None, .. }, Some(&k)) = (&blame.flaw, output) {
            blame.flaw = Flaw::MissingTerms { output: k, inputs: self.missing_inputs(k) };
        }
        blame
    }

    /// What is wrong with an output whose wire is sound, or constant.
    fn wrong_output(&self, k: usize) -> Blame<V> {
        let (program, net) = (&self.simulator.program, self.simulator.program.outputs()[k]);
        let blame = |flaw| {
            let operands = program.instruction(net).operands();
            let related = operands.filter(|&operand| !program.is_adder(operand)).collect();
            Blame { net, flaw: Flaw::Output(k, flaw), related }
        };
        let Some(form) = self.form(net) else { return Blame::new(net, Flaw::Product) };
        if let Some(value) = form.constant() {
            return blame(OutputFlaw::Constant(value));
        } else if form.has_conjugates() {
            let feeds_output = upstream(self.simulator, [net].into_iter());
            let conjugates = |&it: &Net| {
                feeds_output[it as usize]
                    && matches!(program.instruction(it), Instruction::Conjugate(_))
            };
            let conjugator = program.nets().rfind(conjugates).unwrap_or(net);
            return Blame { net: conjugator, flaw: Flaw::Conjugate, related: vec![net] };
        } else if form.0.len() < self.rows.width {
            return blame(OutputFlaw::Lacks(self.missing_inputs(k)));
        }
        match (self.rows.factor(form, k), self.rows.fitting(form).next()) {
            (Some(factor), _) => blame(OutputFlaw::Scaled(factor)),
            (None, Some(other)) if program.outputs()[other] == net => {
                blame(OutputFlaw::Misplaced(other))
            }
            (None, other) => (self.sum(net).wrong_factor(k))
                .unwrap_or_else(|| blame(OutputFlaw::Misplaced(other.unwrap_or(k)))),
        }
    }

    fn form(&self, net: Net) -> Option<&Form<V>> {
        self.forms[net as usize].as_ref()
    }

    fn missing_inputs(&self, k: usize) -> Vec<usize> {
        let net = self.simulator.program.outputs()[k];
        let inputs = self.form(net).map(Form::inputs).unwrap_or_default();
        self.rows.inputs_of(k).filter(|j| !inputs.contains(j)).collect()
    }

    /// The adder that alone uses a net's value, perhaps after multipliers.
    fn next_adder(&self, mut net: Net) -> Option<Net> {
        loop {
            net = self.readers.only(net).filter(|_| !self.readers.is_output(net))?;
            match self.simulator.program.instruction(net) {
                Instruction::Add(..) | Instruction::Subtract(..) => return Some(net),
                Instruction::Multiply(..) => {}
                _ => return None,
            }
        }
    }

    /// A net as a sum of terms. Multipliers and unsound partial sums are opened.
    fn sum(&self, net: Net) -> Sum<'_, V> {
        let (program, field) = (&self.simulator.program, self.rows.field);
        let start = Term {
            source: net,
            form: Form(Vec::new()),
            adder: net,
            is_subtracted: false,
            multiplier: None,
        };
        let (mut terms, mut open, mut has_adder) = (Vec::new(), vec![(start, field.one())], false);
        while let Some((term, factor)) = open.pop() {
            let source = term.source;
            let is_partial = !self.is_sound[source as usize] && self.next_adder(source).is_some();
            let instruction = program.instruction(source);
            match instruction {
                Instruction::Multiply(operand, by) => {
                    let constant = self.simulator.datapath.constants()[by as usize];
                    let is_confirmed = self.feeds_right_output[source as usize];
                    let own = Multiplier { net: source, constant, is_confirmed };
                    let multiplier = term.multiplier.or(Some(own));
                    open.push((
                        Term { source: operand, multiplier, ..term },
                        field.times(factor, constant),
                    ));
                }
                Instruction::Add(u, v) | Instruction::Subtract(u, v)
                    if is_partial || !has_adder =>
                {
                    has_adder = true;
                    let subtracts = matches!(instruction, Instruction::Subtract(..));
                    for (operand, is_subtracted) in [(v, subtracts), (u, false)] {
                        let (form, multiplier) = (Form(Vec::new()), None);
                        let term = Term {
                            source: operand,
                            form,
                            adder: source,
                            is_subtracted,
                            multiplier,
                        };
                        open.push((
                            term,
                            if is_subtracted { field.negate(factor) } else { factor },
                        ));
                    }
                }
                _ => terms.extend(
                    self.form(source).map(|form| Term { form: form.times(field, factor), ..term }),
                ),
            }
        }
        // Products are linearised about zero, since only a weight that is not 0 is used.
        let values = &vec![V::default(); program.len()];
        let linearised = Linearised { values, ..Linearised::of(self.simulator) };
        Sum {
            net,
            is_output: self.readers.is_output(net),
            terms,
            column: linearised.column(&field, net, field.one()),
            rows: &self.rows,
        }
    }
}

/// For each net, whether it is one of these or leads to one.
fn upstream<V>(simulator: &Simulator<V>, nets: impl Iterator<Item = Net>) -> Vec<bool> {
    let program = &simulator.program;
    let mut is_upstream = vec![false; program.len()];
    nets.for_each(|net| is_upstream[net as usize] = true);
    for net in program.nets().rev() {
        if is_upstream[net as usize] {
            program.instruction(net).operands().for_each(|it| is_upstream[it as usize] = true);
        }
    }
    is_upstream
}
