//! Causes and their text: `s3.mul:conj`, `rom5:twiddle=3`, `diff:linear=1/0`, `a5:gain=2`.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use super::group::Group;
use super::mistake::Mistake;
use super::model::{Fault, FaultError, Model, parse_model, split};
use super::upset::{StorageBit, Upset};
use crate::circuit::{Circuit, Unit, UnitKind};
use crate::suggest::did_you_mean;

/// One mistake in a group of units: a table entry, a stage's twiddles, sums or differences, the
/// same in every stage, a port, or a part of a [folded](crate::fold) core. Any [`Fault`] is a cause too.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// use fft_circuit::{Simulator, arith::F64, fault::Cause};
///
/// let cause: Cause = "s3.mul:conj".parse()?;
/// assert_eq!(cause.sentence(), "Stage 3 uses the conjugates of its twiddles.");
///
/// let simulator = Simulator::new(&fft_circuit::build("fft:8")?, &F64)?;
/// let faults = simulator.faults_of(&[cause])?;
/// assert_eq!((faults.len(), faults[0].to_string()), (3, "s3.mul5:twiddle=7".into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Cause {
    pub(crate) group: Group,
    pub(crate) mistake: Mistake,
    pub(crate) has_bypass: bool,
    pub(crate) tick: Option<u64>,
}

/// Ends the text of a mistake that spares the multipliers by 1.
const BYPASS: &str = ":bypass";

impl Cause {
    pub(crate) fn new(group: Group, mistake: Mistake) -> Self {
        Self { group, mistake, has_bypass: false, tick: None }
    }

    /// The units that it breaks.
    ///
    /// ```
    /// # use fft_circuit_core as fft_circuit;
    /// use fft_circuit::circuit::Stage;
    /// use fft_circuit::fault::{Cause, Group, Mistake, Role};
    ///
    /// let cause: Cause = "s3.rom5:conj@4".parse()?;
    /// assert_eq!(cause.group(), Group::Many(Role::Table(Some(5)), Some(Stage(3))));
    /// assert_eq!((cause.mistake(), cause.tick()), (&Mistake::Conjugate, Some(4)));
    ///
    /// let part = "s2.diff0".parse::<Cause>()?.group();
    /// assert!(matches!(part, Group::Part(_)));
    /// assert_eq!((part.role(), part.stage()), (Some(Role::Difference), Some(Stage(2))));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn group(&self) -> Group {
        self.group
    }

    /// What is wrong with them. It is [`Mistake::Unnamed`] if a diagnosis found no model.
    pub fn mistake(&self) -> &Mistake {
        &self.mistake
    }

    /// Whether the multipliers whose twiddle is 1 are bypassed, and so are right: `cmul:late:bypass`.
    pub fn has_bypass(&self) -> bool {
        self.has_bypass
    }

    /// The one tick on which they are wrong, unless they always are.
    pub fn tick(&self) -> Option<u64> {
        self.tick
    }

    /// The name of its group, such as `s3.mul`.
    pub fn name(&self) -> String {
        self.upset().map_or_else(|| self.group.to_string(), |(upset, _)| upset.name())
    }

    /// The text after the name and its colon, such as `conj`. It is `arbitrary` if a diagnosis
    /// found the group but no model for it.
    pub fn behaviour(&self) -> String {
        let text = match self.upset() {
            Some((upset, _)) => upset.model().to_string(),
            None => format!("{}{}", self.mistake, if self.has_bypass { BYPASS } else { "" }),
        };
        self.tick.map_or(text.clone(), |tick| format!("{text}@{tick}"))
    }

    /// The upset that it is, and its tick.
    pub(crate) fn upset(&self) -> Option<(&Upset, u64)> {
        if let Mistake::Each(Model::Upset(upset)) = &self.mistake {
            Some((upset, self.tick?))
        } else {
            None
        }
    }

    pub(crate) fn of_upset(upset: Upset, tick: u64) -> Self {
        Self { tick: Some(tick), ..Self::new(Group::Storage, Mistake::Each(Model::Upset(upset))) }
    }

    /// The fault that it is, if it is only a broken adder or multiplier.
    pub(crate) fn as_fault(&self) -> Option<Fault> {
        let (Group::One(unit), Mistake::Each(model)) = (self.group, &self.mistake) else {
            return None;
        };
        if unit.kind() == UnitKind::Input || matches!(model, Model::Swap(_)) {
            return None;
        }
        Some(self.tick.into_iter().fold(Fault::new(unit, model.clone()), Fault::on_tick))
    }
}

impl From<Fault> for Cause {
    fn from(fault: Fault) -> Self {
        if let (Model::Upset(upset), Some(tick)) = (fault.model(), fault.tick()) {
            return Self::of_upset(upset.clone(), tick);
        }
        let mistake = Mistake::Each(fault.model().clone());
        Self { tick: fault.tick(), ..Self::new(Group::One(fault.unit()), mistake) }
    }
}

impl Cause {
    /// Parses a cause that may also name a unit by a free name in this circuit's
    /// [netlist](crate::netlist), as in `t:gain=2`.
    pub fn parse_in(text: &str, circuit: &Circuit) -> Result<Self, FaultError> {
        let (name, rest) = text.split_at(text.find([':', '@']).unwrap_or(text.len()));
        match circuit.unit_named(name.trim()) {
            Some(unit) => format!("{unit}{rest}").parse(),
            None => text.parse().map_err(|error| {
                let known = circuit.listing.free_names.values();
                let near = did_you_mean(name, BTreeSet::from_iter(known));
                if near.is_empty() || name.parse::<Self>().is_ok() {
                    return error;
                }
                FaultError::Invalid(format!("the netlist has no wire '{name}'{near}"))
            }),
        }
    }
}

impl FromStr for Cause {
    type Err = FaultError;

    fn from_str(text: &str) -> Result<Self, FaultError> {
        let (name, mistake, tick) = split(text)?;
        let lower_case = name.trim().to_lowercase();
        let group = Group::parse(&lower_case);
        // A bit that is wrong on one tick, anywhere but in a unit or a ROM, is an upset.
        let is_storage = match group {
            Some(group) => group.part().is_some_and(|part| part.kind.is_memory()),
            None => name.parse::<Unit>().is_err(),
        };
        let bit = match parse_model(&mistake) {
            Ok(Model::Bit(part, index, change)) => Some(StorageBit { part, index, change }),
            _ => None,
        };
        if let (true, Some(tick), Some(bit)) = (is_storage, tick, bit)
            && let Some(upset) = Upset::parse(&lower_case, bit)
        {
            return Ok(Self::of_upset(upset, tick));
        }
        // The registers inside a multiplier have more fields in their names than a unit has.
        let is_inner = name.split(['.', '_']).count() > 2 && bit.is_some();
        let group = match group {
            None if is_inner || Upset::is_register_name(&lower_case) => {
                return Err(FaultError::Invalid(format!(
                    "'{name}' is not a unit such as s2.add5; a register or a word of the last memory can only have a bit changed on one tick, as in {name}:re3=flip@40"
                )));
            }
            Some(group) => group,
            None if name.contains(|c: char| c.is_ascii_digit()) && name.contains(['.', '_']) => {
                Group::One(name.parse()?)
            }
            None => {
                return Err(FaultError::Invalid(format!(
                    "'{name}' is not a unit such as s2.add5 or s2.mul7, a port such as a5 or y3, a part of a folded core such as s3.sum0 or bank1.word5, or a group such as s3.mul, diff or rom5"
                )));
            }
        };
        let bypassed = mistake.trim_end().strip_suffix(BYPASS);
        let has_bypass = bypassed.is_some();
        if has_bypass && !matches!(group, Group::Many(role, _) if role.is_multipliers()) {
            let why = format!("bypass is for a group of multipliers, such as cmul, not {group}");
            return Err(FaultError::Invalid(why));
        }
        let mistake = Mistake::parse(bypassed.unwrap_or(&mistake)).map_err(FaultError::Invalid)?;
        Ok(Self { group, mistake, has_bypass, tick })
    }
}

impl fmt::Display for Cause {
    /// A dead group is just its name.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.mistake == Mistake::Each(Model::Zero) && !self.has_bypass, self.tick) {
            (true, None) => self.group.fmt(f),
            (true, Some(tick)) => write!(f, "{}@{tick}", self.group),
            _ => write!(f, "{}:{}", self.name(), self.behaviour()),
        }
    }
}
