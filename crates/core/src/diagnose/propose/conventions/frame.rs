//! A frame is a convention without its scale: a circuit, and what is done on each side of it.

use std::rc::Rc;

use super::orders::Order;
use super::scale::Scale;
use crate::build::Spec;
use crate::diagnose::algebra::Field;
use crate::diagnose::model::{Design, NaturalOrderCircuit};
use crate::diagnose::score::{Convention, OrderName, Parts, orders_may_be_a_bug, rearranged};
use crate::diagnose::solve::Solver;
use crate::sim::Simulator;

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Side {
    pub(crate) order: Option<Rc<Order>>,
    pub(crate) parts: Parts,
}

#[derive(Clone)]
pub(crate) struct Frame<'a, V> {
    /// `None` for the requested circuit.
    pub(crate) spec: Option<&'a Spec>,
    pub(crate) simulator: &'a Simulator<V>,
    pub(crate) input: Side,
    pub(crate) output: Side,
}

/// The FFT to vary: the one that `transform` computes, or by default the standard one of this size.
pub(crate) fn fourier_spec<V: Solver>(
    design: &Design<V>,
    transform: Option<&Spec>,
) -> Option<Spec> {
    let (n, checks) = (design.simulator.inputs(), design.simulator.checks());
    let check = if checks > 0 { format!(",check={checks}") } else { String::new() };
    let fft = |sign: &str| format!("fft:{n},sign={sign}{check}").parse().ok();
    let spec = match transform {
        Some(spec) if matches!(spec.family_name(), "rfft" | "irfft") => {
            return Some(spec.clone())
                .filter(|spec| design.program().spec() == Some(&spec.to_string()));
        }
        Some(spec) if matches!(spec.family_name(), "fft" | "ifft") => Some(spec.clone()),
        Some(spec) if matches!(spec.family_name(), "dft" | "horner") => fft(spec.sign().symbol()),
        Some(_) => None,
        None => fft("+"),
    };
    spec.filter(|spec| n + checks == design.simulator.outputs() && spec.is_array_of(n))
}

impl<V: Solver> NaturalOrderCircuit<V> {
    /// The circuit with the requested sign, and then with the opposite sign.
    pub(crate) fn both<'a>(design: &'a Design<V>, asked: Option<&Spec>) -> &'a [Self] {
        let own = design.simulator;
        let arithmetic = if own.modulus().is_some() { own.arithmetic() } else { "f64".into() };
        let base = |asked: &Spec, sign: &str| {
            let natural = |spec: Spec, side| spec.with_option(side, "natural").unwrap_or(spec);
            let spec = ["in", "out"].into_iter().fold(asked.with_option("sign", sign)?, natural);
            Some(Self { simulator: V::simulator(&spec.build().ok()?, &arithmetic)?, spec })
        };
        design.bases.get_or_init(|| {
            let Some(asked) = asked else { return Vec::new() };
            let signs = [asked.sign(), asked.sign().opposite()];
            signs.iter().filter_map(|sign| base(asked, sign.symbol())).collect()
        })
    }

    pub(crate) fn frame(&self) -> Frame<'_, V> {
        Frame { spec: Some(&self.spec), ..Frame::of(&self.simulator) }
    }
}

impl Side {
    pub(crate) fn ordered(order: Order) -> Self {
        Self { order: Some(order).filter(|o| !o.is_natural()).map(Rc::new), parts: Parts::Plain }
    }

    pub(crate) fn name(&self) -> Option<OrderName> {
        self.order.as_ref().map(|order| order.name)
    }

    /// The permutation of this side, extended to `len` samples so that the checksums do not move.
    pub(crate) fn list(&self, len: usize) -> Option<Vec<usize>> {
        let list = &self.order.as_ref()?.list;
        Some(list.iter().copied().chain(list.len()..len).collect())
    }

    pub(crate) fn apply<V: Solver>(&self, samples: &[V], len: usize) -> Vec<V> {
        rearranged(samples, self.list(len).as_deref(), self.parts)
    }
}

impl<'a, V: Solver> Frame<'a, V> {
    pub(crate) fn of(simulator: &'a Simulator<V>) -> Self {
        Self { spec: None, simulator, input: Side::default(), output: Side::default() }
    }

    /// The transform's values, with the circuit's scaling undone and before the output side
    /// applies.
    pub(crate) fn transform(&self, inputs: &[V]) -> Option<Vec<V>> {
        let (field, unscale) = (V::field(self.simulator), self.simulator.scale().recip());
        let outputs =
            self.simulator.run(&self.input.apply(inputs, self.simulator.inputs())).ok()?.outputs;
        Some(outputs.into_iter().map(|y| field.scaled(y, unscale)).collect())
    }

    pub(crate) fn outputs(&self, inputs: &[V]) -> Option<Vec<V>> {
        Some(self.output.apply(&self.transform(inputs)?, self.simulator.outputs()))
    }

    /// The spec with bit reversals moved into it, and what remains on each side.
    pub(crate) fn spec_and_sides(&self) -> (Option<Spec>, [Side; 2]) {
        let (mut spec, mut sides) = (self.spec.cloned(), [self.input.clone(), self.output.clone()]);
        for (side, key) in sides.iter_mut().zip(["in", "out"]) {
            if side.name() == Some(OrderName::BitReversal)
                && let Some(reversed) =
                    spec.as_ref().and_then(|spec| spec.with_option(key, "bitrev"))
            {
                (spec, side.order) = (Some(reversed), None);
            }
        }
        (spec, sides)
    }

    pub(crate) fn may_be_a_bug(&self) -> bool {
        orders_may_be_a_bug([self.input.name(), self.output.name()])
    }

    /// The distance from the requested circuit. Changes that a spec can express count least.
    pub(crate) fn changes(&self, asked: Option<&Spec>) -> usize {
        let (spec, sides) = self.spec_and_sides();
        let in_spec = spec.zip(asked).map_or(0, |(spec, asked)| {
            let ports = spec.reversed_ports().into_iter().zip(asked.reversed_ports());
            usize::from(spec.sign() != asked.sign()) + ports.filter(|(a, b)| a != b).count()
        });
        let of_side = |side: &Side| {
            let order =
                side.name().map_or(0, |name| if name == OrderName::Unnamed { 6 } else { 3 });
            order + 2 * usize::from(side.parts != Parts::Plain)
        };
        in_spec + sides.iter().map(of_side).sum::<usize>()
    }

    pub(crate) fn convention(
        &self,
        own: &Simulator<V>,
        transform: Option<&Spec>,
        scale: &Scale<V>,
    ) -> Convention {
        let ((spec, [input, output]), field) = (self.spec_and_sides(), V::field(own));
        let has_other_root =
            own.modulus().is_some() && self.simulator.arithmetic() != own.arithmetic();
        let arithmetic = if has_other_root { self.simulator } else { own }.arithmetic();
        let name = spec.as_ref().map_or(own.name().into(), Spec::to_string);

        let scaled_spec = (spec.as_ref().or(transform).zip(scale.formula.as_ref()))
            .and_then(|(spec, factor)| other_direction(spec, factor));
        let number = |&factor: &V| field.scaled(factor, own.scale().recip()).to_number();
        Convention {
            spec: spec.filter(|_| has_other_root || own.program.spec() != Some(&name)),
            arithmetic,
            scale: number(&scale.factors[0]),
            scales: (scale.factors.len() > 1).then(|| scale.factors.iter().map(number).collect()),
            input_order: input.list(own.inputs()),
            output_order: output.list(own.outputs()),
            input_parts: input.parts,
            output_parts: output.parts,
            circuit_name: name,
            has_other_root,
            scale_formula: scale.formula.clone(),
            scaled_spec,
            order_names: [input.name(), output.name()],
        }
    }
}

/// An FFT scaled by 1/N is the inverse FFT of the opposite sign, and vice versa.
fn other_direction(spec: &Spec, factor: &str) -> Option<Spec> {
    let name = spec.to_string();
    if name.contains("negacyclic") || spec.sizes().len() > 1 {
        return None;
    }
    let other = match spec.family_name() {
        "fft" if factor == format!("1/{}", spec.points()) => format!("i{name}"),
        "ifft" if factor == spec.points().to_string() => name[1..].to_string(),
        _ => return None,
    };
    other.parse::<Spec>().ok()?.with_option("sign", spec.sign().opposite().symbol())
}
