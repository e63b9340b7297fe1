//! Sentences on where a device's matrix differs from the right one, and how.

use super::indices::{agreeing, indices, joined_with_and, lines_of_array};
use super::measurement::Remark;
use super::weights::{EXACT, WeightNames};
use crate::diagnose::algebra::{Field, Propagate, Scalar};
use crate::diagnose::measure::{Description, Equation, Form, Inner, Place, Term, WrongTwiddle};
use crate::diagnose::propose::Order;
use crate::diagnose::report::conventions::order_in_words;
use crate::diagnose::score::OrderName;
use crate::sorting::sort_by_key;

/// This many rows are written out, and this many copies or factors are listed.
const MAX_EQUATIONS: usize = 4;
const MAX_LISTED: usize = 6;
/// An order is shown by its first samples, up to this many.
const MAX_ORDER_SHOWN: usize = 16;

pub(crate) struct Words<'w, V> {
    pub(crate) description: &'w Description<V>,
    pub(crate) names: &'w WeightNames<'w, V>,
}

impl<V: Scalar> Words<'_, V> {
    /// `context` is a phrase such as "at N = 4, ", or empty.
    pub(crate) fn remark(&self, context: &str) -> Remark {
        let context = match &self.description.inner {
            Some(inner) => format!("{context}{} There, ", self.inner(inner)),
            None => context.into(),
        };
        let (kind, text) = match &self.description.place {
            Place::Before { wiring } => ("before", self.extra_step(true, wiring)),
            Place::After { wiring } => ("after", self.extra_step(false, wiring)),
            Place::Stages { run, network, .. } => {
                let stages = match run.len() {
                    1 => format!("stage {}", run.end),
                    2 => format!("stages {} and {}", run.start + 1, run.end),
                    _ => format!("stages {} to {}", run.start + 1, run.end),
                };
                let of = network.as_ref().map(|spec| format!(" of {spec}")).unwrap_or_default();
                ("stage", self.computation(&format!("{stages}{of}"), run.len()))
            }
            Place::Whole => ("rows", self.computation("the device", 1)),
        };
        Remark::new(kind, format!("{context}{text}"))
    }

    /// What a sentence on some stages means, and its letters.
    pub(crate) fn notation(&self) -> Option<Remark> {
        let Place::Stages { network, .. } = &self.description.place else { return None };
        let inner = self.description.inner.as_ref().map(|inner| &inner.spec);
        let circuit = network.as_ref().or(inner).map(ToString::to_string);
        let circuit =
            circuit.unwrap_or(self.names.reference.simulator.name().replace(char::is_control, " "));
        let subject = if inner.is_some() { "Those outputs are" } else { "The outputs are" };
        Some(Remark::new(
            "note",
            format!(
                "{subject} what {circuit} would give with only that changed. Stages read u and compute v, numbered by the rows of that circuit."
            ),
        ))
    }

    fn inner(&self, Inner { spec, inputs, outputs, factor }: &Inner<V>) -> String {
        let factor = self.names.weight(*factor, EXACT);
        format!(
            "if all inputs but {} are zero, the outputs {} should be those of {spec}{}.",
            indices("a", inputs),
            indices("y", outputs),
            if factor == "1" { String::new() } else { format!(" times {factor}") }
        )
    }

    /// Of the values that are read, and of those that are computed.
    fn letters(&self) -> [&'static str; 2] {
        match &self.description.place {
            Place::Before { .. } => ["a", "a"],
            Place::After { .. } => ["Y", "y"],
            Place::Stages { run, count, .. } => {
                [if run.start == 0 { "a" } else { "u" }, if run.end == *count { "y" } else { "v" }]
            }
            Place::Whole => ["a", "y"],
        }
    }

    fn read(&self, position: usize) -> String {
        format!("{}{}", self.letters()[0], self.description.reads[position])
    }

    fn computed(&self, position: usize) -> String {
        format!("{}{}", self.letters()[1], self.description.computes[position])
    }

    fn computed_set(&self, positions: &[usize]) -> String {
        let numbers: Vec<usize> =
            positions.iter().map(|&at| self.description.computes[at]).collect();
        indices(self.letters()[1], &numbers)
    }

    fn weight(&self, weight: V) -> String {
        self.names.weight(weight, self.description.tolerance)
    }

    fn sum(&self, terms: &[Term<V>], tolerance: f64) -> String {
        let mut terms = terms.to_vec();
        sort_by_key(&mut terms, |term| self.description.reads[term.0]);
        self.names.sum(&terms, &|position| self.read(position), tolerance)
    }

    /// The first few wrong values, each in a phrase with its place in the list, and a count of the rest.
    fn listed(&self, phrase: &dyn Fn(usize, usize) -> String) -> String {
        let wrong = &self.description.wrong;
        let mut items: Vec<String> =
            wrong.iter().take(MAX_LISTED).enumerate().map(|(at, &row)| phrase(at, row)).collect();
        items.extend(
            (wrong.len() > MAX_LISTED)
                .then(|| format!("so on for {} more", wrong.len() - MAX_LISTED)),
        );
        joined_with_and(items)
    }

    fn extra_step(&self, is_before: bool, wiring: &[usize]) -> String {
        let Description { form, wrong, equations, computes, .. } = self.description;
        let family = self.names.reference.spec.as_ref().map(|spec| spec.family_name());
        let transform =
            if family.is_none_or(|name| name.contains("fft")) { "FFT" } else { "transform" };
        let start = format!(
            "this is a right {transform} {}",
            if is_before { "preceded by" } else { "followed by" }
        );
        let ports = if is_before { "inputs" } else { "outputs" };
        let legend = if is_before { "" } else { ", where Y is the right result" };
        let change = |row: usize, value: String| {
            format!(
                "{} {} {value}",
                self.computed(row),
                if is_before { "is replaced by" } else { "=" }
            )
        };
        let sum = |terms: &[Term<V>]| self.sum(terms, self.description.tolerance);
        match form {
            Form::Gain(gain) => {
                let which = if wrong.len() == computes.len() {
                    format!("all the {ports}")
                } else {
                    self.computed_set(wrong)
                };
                match self.weight(*gain).as_str() {
                    "0" => format!("{start} setting {which} to zero."),
                    gain => format!("{start} multiplying {which} by {gain}."),
                }
            }
            Form::RunningSum { is_backwards } => format!(
                "{start} a running sum: each of the {ports} is replaced by the sum of itself and all {} ones.",
                if *is_backwards { "later" } else { "earlier" }
            ),
            Form::Copies(sources) => format!(
                "{start} a rearrangement of the {ports}: {}{legend}.{}",
                self.listed(&|at, row| change(row, self.read(sources[at]))),
                self.orders(is_before, wiring, sources)
            ),
            Form::Factors(factors) => format!(
                "{start} a scaling of the {ports}, as by a window: {}{legend}.",
                self.listed(&|at, row| change(row, sum(&[(row, [factors[at], V::default()])])))
            ),
            _ => {
                let row = |equation: &Equation<V>| {
                    change(equation.row, sum(&equation.device)) + &self.likewise(equation)
                };
                let rows =
                    equations.iter().take(MAX_EQUATIONS).map(row).collect::<Vec<_>>().join("; ");
                format!("{start} a step in which {rows}{legend}.{}", self.others())
            }
        }
    }

    /// The order in which the first stage reads or the last writes, beside the right one.
    fn orders(&self, is_before: bool, wiring: &[usize], sources: &[usize]) -> String {
        let mut source = Vec::from_iter(0..wiring.len());
        self.description.wrong.iter().zip(sources).for_each(|(&row, &from)| source[row] = from);
        let (right, device): (Vec<usize>, Vec<usize>) = if is_before {
            (wiring.to_vec(), wiring.iter().map(|&input| source[input]).collect())
        } else {
            (Vec::from_iter(0..wiring.len()), source)
        };
        let named = Order::named(wiring.len());
        let name = |list: &[usize]| match named.iter().find(|order| order.list == list) {
            _ if list.iter().copied().eq(0..list.len()) => Some("in natural order".into()),
            Some(order) if order.name != OrderName::Unnamed => {
                Some(order_in_words(order.name, list))
            }
            _ => None,
        };
        if !is_before {
            return name(&device)
                .map(|name| format!(" That puts the outputs {name}."))
                .unwrap_or_default();
        }
        let shown = |list: &[usize]| {
            let first: Vec<String> =
                list.iter().take(MAX_ORDER_SHOWN).map(|&at| self.read(at)).collect();
            let samples = first.join(" ") + if list.len() > MAX_ORDER_SHOWN { " ..." } else { "" };
            name(list).map_or(format!("as {samples}"), |name| format!("{name}, as {samples}"))
        };
        format!(
            " In other words, the first stage gets the inputs {}; it should get them {}.",
            shown(&device),
            shown(&right)
        )
    }

    /// `subject` names `count` stages, or the whole device.
    fn computation(&self, subject: &str, count: usize) -> String {
        let Description { form, wrong, computes, .. } = self.description;
        let verb = |one: &'static str, several: &'static str| agreeing(count, one, several);
        let rule = match form {
            Form::Gain(gain) => match self.weight(*gain).as_str() {
                "0" => format!(
                    "{subject} {} zero for {}.",
                    verb("gives", "give"),
                    self.computed_set(wrong)
                ),
                gain => format!(
                    "{subject} {} {gain} times the right value for {}.",
                    verb("gives", "give"),
                    self.computed_set(wrong)
                ),
            },
            Form::Copies(sources) => {
                let copies = self.listed(&|at, row| {
                    format!("{} = {}", self.computed(row), self.read(sources[at]))
                });
                let which = if wrong.len() == computes.len() {
                    String::new()
                } else {
                    format!(" for {}", self.computed_set(wrong))
                };
                let rule = format!(
                    "{subject} {} no arithmetic{which}, and only {} values on: {copies}.",
                    verb("does", "do"),
                    verb("passes", "pass")
                );
                return self.untransformed_lines().unwrap_or_default() + &rule;
            }
            Form::OtherRoot { right, device } => {
                let is_inverse = self.names.reference.field().times(*right, *device);
                let note = if self.weight(is_inverse) == "1" {
                    ", its inverse, as with the other sign of the exponent"
                } else {
                    ""
                };
                format!(
                    "{subject} {} the wrong root of unity: where the weights should be built from {}, they are built from {}{note}.",
                    verb("has", "have"),
                    self.names.weight(*right, EXACT),
                    self.weight(*device)
                )
            }
            Form::Twiddles { come_first, wrong } => {
                format!(
                    "{subject} has the right butterflies but wrong twiddles: {}.",
                    self.twiddles(*come_first, wrong)
                )
            }
            Form::Mirrored { twiddles_come_last } => {
                let [is, should] =
                    if *twiddles_come_last { ["outputs", "inputs"] } else { ["inputs", "outputs"] };
                format!(
                    "{subject} applies its twiddles to the {is} of its butterflies, where they belong on the {should}."
                )
            }
            _ => {
                return self.equations(subject, count, MAX_EQUATIONS)
                    + &self.others()
                    + &self.foreign_weight();
            }
        };
        let example = self.equations(verb("It", "They"), count, 1);
        format!(
            "{rule}{}{example}{}",
            if example.is_empty() { "" } else { " " },
            self.foreign_weight()
        )
    }

    fn twiddles(&self, come_first: bool, wrong: &[WrongTwiddle<V>]) -> String {
        let phrase = |WrongTwiddle { rows, right, device }: &WrongTwiddle<V>| {
            let values = match come_first {
                true => indices(
                    self.letters()[0],
                    &rows.iter().map(|&row| self.description.reads[row]).collect::<Vec<_>>(),
                ),
                false => self.computed_set(rows),
            };
            format!(
                "for {values} it has {}, not {}",
                self.weight(*device),
                self.names.weight(*right, EXACT)
            )
        };
        let mut phrases: Vec<String> = wrong.iter().take(MAX_LISTED).map(phrase).collect();
        phrases.extend(
            (wrong.len() > MAX_LISTED)
                .then(|| format!("and so on for {} more", wrong.len() - MAX_LISTED)),
        );
        phrases.join("; ")
    }

    /// Starts a sentence, if the wrong outputs of the last stages are whole lines of an array.
    fn untransformed_lines(&self) -> Option<String> {
        let spec = self.names.reference.spec.as_ref().filter(|_| self.letters()[1] == "y")?;
        let outputs: Vec<usize> =
            self.description.wrong.iter().map(|&at| self.description.computes[at]).collect();
        let (lines, count) = lines_of_array(spec.sizes(), &outputs)?;
        Some(format!("{lines} {} not transformed: ", agreeing(count, "is", "are")))
    }

    fn equations(&self, subject: &str, count: usize, most: usize) -> String {
        let Description { equations, tolerance, .. } = self.description;
        let sentence = |(index, equation): (usize, &Equation<V>)| {
            let value = self.computed(equation.row);
            format!(
                "{} should compute {value} = {}, but {} {value} = {}{}.",
                if index == 0 { subject } else { agreeing(count, "It", "They") },
                self.sum(&equation.right, EXACT),
                agreeing(count, "computes", "compute"),
                self.sum(&equation.device, *tolerance),
                self.likewise(equation)
            )
        };
        equations.iter().take(most).enumerate().map(sentence).collect::<Vec<_>>().join(" ")
    }

    fn likewise(&self, equation: &Equation<V>) -> String {
        match &equation.likewise[..] {
            [] => String::new(),
            rows => format!(" (and likewise for {})", self.computed_set(rows)),
        }
    }

    /// The wrong rows that were not written out.
    fn others(&self) -> String {
        let rest = self.description.equations.iter().skip(MAX_EQUATIONS);
        let rows: Vec<usize> =
            rest.flat_map(|equation| [&[equation.row][..], &equation.likewise].concat()).collect();
        match rows.len() {
            0 => String::new(),
            count => {
                format!(" {} {} wrong too.", self.computed_set(&rows), agreeing(count, "is", "are"))
            }
        }
    }

    /// Modulo M, nobody can see at a glance that a weight is no root of unity.
    fn foreign_weight(&self) -> String {
        let (field, roots) = (self.names.reference.field(), &self.names.roots);
        let Form::OtherRoot { right, device } = self.description.form else { return String::new() };
        let (Some(exponent), Some(_)) =
            (roots.exponent(right, EXACT), self.names.reference.simulator.modulus())
        else {
            return String::new();
        };
        let order = roots.order / num_integer::gcd(roots.order, exponent);
        match (0..order).fold(field.one(), |power, _| field.times(power, device)) {
            power if power == field.one() => String::new(),
            power => format!(
                " {0} is not a root of unity of order {order}: {0}^{order} is {1}, not 1.",
                device.to_number(),
                power.to_number()
            ),
        }
    }
}
