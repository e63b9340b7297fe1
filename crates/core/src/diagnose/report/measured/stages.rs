//! Sentences on what some stages compute, or the whole device, beside what they should.

use super::description::{MAX_EQUATIONS, MAX_LISTED, Words};
use super::indices::{agreeing, indices, lines_of_array};
use super::weights::EXACT;
use crate::diagnose::algebra::{Field, Propagate, Scalar};
use crate::diagnose::measure::{Description, Equation, Form, WrongTwiddle};

impl<V: Scalar> Words<'_, V> {
    /// `subject` names `count` stages, or the whole device.
    pub(super) fn computation(&self, subject: &str, count: usize) -> String {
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
                let product = self.names.reference.field().times(*right, *device);
                let note = if self.weight(product) == "1" {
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
            _ => return self.equations(subject, count, MAX_EQUATIONS) + &self.others(),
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

    /// Modulo M, a sentence that says so if the device's root does not have the right order.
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
