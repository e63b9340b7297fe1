//! A cause in one plain sentence.

use super::cause::Cause;
use super::formula::Formula;
use super::group::{Group, Role};
use super::mistake::Mistake;
use super::model::{Bit, BitWord, Model};
use crate::circuit::{Constant, Stage, UnitKind};
use crate::number::{Number, exact_real, tidy};
use crate::program::binding::{Part, PartKind};

impl Cause {
    /// Such as "Stage 3 uses the conjugates of its twiddles."
    pub fn sentence(&self) -> String {
        let words = match self.group {
            Group::Many(Role::Table(Some(entry)), stage) => {
                table_entry(entry, stage, &self.mistake)
            }
            Group::Many(role, stage) => stages(role, stage, &self.mistake),
            Group::Part(part) => physical(part, &self.mistake),
            Group::Storage => {
                let change = self.upset().map(|(upset, _)| Mistake::Each(upset.model()));
                format!("{} {}", self.name(), predicate(change.as_ref().unwrap_or(&self.mistake)))
            }
            Group::Output(k) => format!("Output y{k} {}", predicate(&self.mistake)),
            Group::One(unit) => match (&self.mistake, unit.kind()) {
                (Mistake::Each(Model::Swap(row)), UnitKind::Input) => {
                    format!("Inputs {unit} and a{row} are crossed")
                }
                (Mistake::Each(Model::Swap(row)), _) => format!(
                    "The wires on rows {} and {row} out of stage {} are crossed",
                    unit.row(),
                    unit.stage()
                ),
                (mistake, UnitKind::Input) => format!("Input {unit} {}", predicate(mistake)),
                (mistake, _) => format!("{unit} {}", predicate(mistake)),
            },
        };
        let when = self.tick.map_or(String::new(), |tick| format!(", on tick {tick}"));
        let bypass = " Samples whose twiddle is 1 are right, as if they bypass the multiplier.";
        format!("{words}{when}.{}", if self.has_bypass { bypass } else { "" })
    }
}

fn physical(part: Part, mistake: &Mistake) -> String {
    let whole = part.whole();
    let subject = match (part.kind, part.word) {
        (PartKind::Delay, word) => format!("Word {} of the delay line {whole}", word.unwrap_or(0)),
        (PartKind::Bank, word) => format!("Word {} of the memory {whole}", word.unwrap_or(0)),
        (_, Some(word)) => format!("Word {word} of the ROM of {whole}"),
        (PartKind::Rotator, _) => format!("The rotator {part}"),
        _ => format!("The adder {part}"),
    };
    match (mistake, part.word) {
        (Mistake::Conjugate, None) => format!("{subject} uses the conjugates of its twiddles"),
        (Mistake::Conjugate, Some(_)) => format!("{subject} is conjugated"),
        (Mistake::Each(Model::Zero), None) => format!("{subject} is dead: it puts out zero"),
        (Mistake::Unnamed, None) => {
            format!("{subject} gives wrong results, or they are spoilt on their way on")
        }
        (Mistake::Each(Model::Twiddle(_)), _) | (_, Some(_)) => {
            format!("{subject} {}", predicate(mistake))
        }
        (Mistake::Each(_), _) => format!("Each result of {part} {}", predicate(mistake)),
        _ => format!("{subject} multiplies by its twiddles wrongly: {mistake}"),
    }
}

fn table_entry(entry: u32, stage: Option<Stage>, mistake: &Mistake) -> String {
    let subject = match stage {
        Some(stage) => format!("In stage {stage}, entry {entry} of the twiddle table"),
        None => format!("Entry {entry} of the twiddle table"),
    };
    match mistake {
        Mistake::Conjugate => format!("{subject} is conjugated"),
        Mistake::Each(Model::Twiddle(other)) => {
            format!("{subject} holds the value of entry {other}")
        }
        Mistake::Each(Model::Linear(weights)) if weights.len() == 1 => {
            format!("{subject} holds {}", short(weights[0]))
        }
        Mistake::Each(Model::Zero | Model::Gain(_)) | Mistake::Unnamed => {
            format!("{subject} {}", predicate(mistake))
        }
        _ => format!("{subject} goes to multipliers, each of which {}", predicate(mistake)),
    }
}

fn stages(role: Role, stage: Option<Stage>, mistake: &Mistake) -> String {
    let module = match role {
        Role::GeneralMultiplier => Some("general multiplier"),
        Role::QuarterTurn => Some("quarter-turn rotator"),
        _ => None,
    };
    let (subject, place) = match (stage, module) {
        (Some(stage), None) => (format!("Stage {stage}"), format!("In stage {stage}")),
        (Some(stage), Some(module)) => {
            (format!("The {module} of stage {stage}"), format!("In the {module} of stage {stage}"))
        }
        (None, _) => {
            let module = module.unwrap_or("stage");
            (format!("Every {module}"), format!("In every {module}"))
        }
    };
    let thing = match role {
        Role::Sum => "sum",
        Role::Difference => "difference",
        Role::Whole => "result",
        _ => "product with a twiddle",
    };
    let is_twiddles = role.is_multipliers();
    if let Some(how) = wrong_rotation(mistake).filter(|_| role == Role::QuarterTurn) {
        return format!("{subject} {how}");
    }
    match mistake {
        Mistake::Conjugate => format!("{subject} uses the conjugates of its twiddles"),
        Mistake::Stride(0.0) => format!("{subject} leaves out its twiddles"),
        Mistake::Stride(factor) => format!(
            "{subject} uses twiddles whose exponents are {} times the right ones",
            exact_real(*factor)
        ),
        Mistake::Unstrided => {
            format!("{subject} reads the twiddle table with stride 1, where it should skip entries")
        }
        Mistake::Unreset => format!("{subject} fails to reset its twiddle to 1 for each block"),
        Mistake::Late if module.is_some() => {
            format!(
                "{subject} gets its twiddles one sample late: each sample has that of the one before it"
            )
        }
        Mistake::Late => format!("{subject} gives each butterfly the twiddle of the one before it"),
        Mistake::Product(product) => {
            format!(
                "{subject} multiplies a + bi by the twiddle c + di wrongly: {}",
                product.in_words()
            )
        }
        Mistake::Formula(formula) if formula.is_product => match formula.twiddle_in_words() {
            Some([re, im]) => format!(
                "{subject} multiplies by the wrong twiddle: for c + di, it uses the real part {re} and the imaginary part {im}"
            ),
            None => format!(
                "{subject} multiplies a + bi by the twiddle c + di wrongly: {}",
                formula.in_words(&Formula::PRODUCT)
            ),
        },
        Mistake::Formula(formula) => {
            let right = Group::Many(role, stage).formula().filter(|right| !right.is_product);
            let how = right.map_or(formula.to_string(), |right| formula.in_words(&right));
            format!("{place}, the {thing} of a + bi and c + di is wrong: {how}")
        }
        Mistake::Skipped => format!("{subject} is skipped: its butterflies pass their inputs on"),
        Mistake::Mirrored => format!("{subject} has its twiddles on the wrong side of the adders"),
        Mistake::OtherLeg => {
            format!("{subject} has its twiddles on the wrong leg of the butterfly")
        }
        Mistake::Unnamed if is_twiddles && stage.is_none() => {
            "Several stages use wrong twiddles".into()
        }
        Mistake::Unnamed if is_twiddles => format!("{subject} multiplies by its twiddles wrongly"),
        Mistake::Unnamed if role == Role::Whole => format!("{subject} gives wrong results"),
        Mistake::Unnamed => format!("{subject} gives wrong {thing}s"),
        Mistake::Each(Model::Gain(Number::Integer(-1))) if role == Role::Difference => {
            format!("{subject} subtracts the wrong way round: v - u, not u - v")
        }
        Mistake::Each(Model::Gain(_)) if is_twiddles && module.is_none() => {
            format!("{place}, each twiddle {}", predicate(mistake))
        }
        Mistake::Each(Model::Linear(weights)) => match (role, &weights[..]) {
            (Role::Whole, [a, b, c, d]) => format!(
                "{place}, a butterfly gives {} and {}, not u + v and u - v",
                formula(&[*a, *b]),
                formula(&[*c, *d])
            ),
            (Role::Sum, _) => format!("{place}, each sum u + v {}", predicate(mistake)),
            (Role::Difference, _) => {
                format!("{place}, each difference u - v {}", predicate(mistake))
            }
            _ => format!("{place}, each {thing} {}", predicate(mistake)),
        },
        Mistake::Each(_) => format!("{place}, each {thing} {}", predicate(mistake)),
    }
}

/// A mistake that changes only the products with ±i, in terms of those alone.
fn wrong_rotation(mistake: &Mistake) -> Option<String> {
    let formula = match mistake {
        Mistake::Conjugate => return Some("turns the wrong way: i and -i are exchanged".into()),
        Mistake::Product(product) => product.formula()?,
        Mistake::Formula(formula) => *formula,
        _ => return None,
    };
    let right = Formula::PRODUCT.for_imaginary_twiddles()?;
    let how = formula.for_imaginary_twiddles()?.in_words(&right);
    Some(format!("multiplies a + bi by di, where d is 1 or -1, wrongly: {how}"))
}

/// What is wrong with one value.
fn predicate(mistake: &Mistake) -> String {
    let Mistake::Each(model) = mistake else {
        return match mistake {
            Mistake::Unnamed => "is wrong".into(),
            _ => format!("is broken: {mistake}"),
        };
    };
    match model {
        Model::Zero => "is zero".into(),
        Model::Stuck(value) => format!("is stuck at {}", number(*value)),
        Model::Offset(value) => format!("is off by {}", number(*value)),
        Model::Gain(Number::Integer(-1)) => "has the wrong sign".into(),
        Model::Gain(value) => format!("is {} times what it should be", number(*value)),
        Model::Twiddle(power) => format!("uses power {power} of its root"),
        Model::Bit(word, index, bit) => {
            let word = match word {
                BitWord::Real => " of its real part",
                BitWord::Imaginary => " of its imaginary part",
                BitWord::Residue => "",
            };
            let how = match bit {
                Bit::Low => "stuck at 0",
                Bit::High => "stuck at 1",
                Bit::Flip => "inverted",
            };
            format!("has bit {index}{word} {how}")
        }
        Model::Linear(weights) if weights.len() <= 2 => {
            format!("comes out as {}", formula(weights))
        }
        Model::DeadPart(BitWord::Imaginary) => "has its imaginary part stuck at zero".into(),
        Model::DeadPart(_) => "has its real part stuck at zero".into(),
        Model::Swap(row) => format!("is crossed with number {row}"),
        Model::Arbitrary(_) | Model::Linear(_) | Model::Stored(_) | Model::Upset(_) => {
            "is wrong".into()
        }
    }
}

/// Such as "u" or "u - 0.5 v".
fn formula(weights: &[Constant]) -> String {
    let mut text = String::new();
    for (&weight, operand) in weights.iter().zip(["u", "v"]).filter(|(w, _)| !w.is_zero()) {
        let z = weight.to_complex();
        let is_negative = z.im == 0.0 && z.re < 0.0;
        let factor = match short(weight).trim_start_matches(|c| is_negative && c == '-') {
            "1" => String::new(),
            size if z.im != 0.0 && z.re != 0.0 => format!("({size}) "),
            size => format!("{size} "),
        };
        let sign = match (text.is_empty(), is_negative) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        text += &format!("{sign}{factor}{operand}");
    }
    if text.is_empty() { "0".into() } else { text }
}

fn short(constant: Constant) -> String {
    if let Constant::Literal(z) = constant {
        number(Number::Complex(z))
    } else {
        constant.to_string()
    }
}

fn number(number: Number) -> String {
    match number {
        Number::Integer(integer) => integer.to_string(),
        Number::Complex(z) => tidy(z, z.l1_norm(), 6),
    }
}
