//! Causes and their text: `s3.mul:conj`, `rom5:twiddle=3`, `diff:linear=1/0`, `a5:gain=2`.

use std::fmt;
use std::str::FromStr;

use super::group::Group;
use super::mistake::Mistake;
use super::model::{Fault, FaultError, Model, split};
use crate::circuit::UnitKind;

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
    pub(crate) tick: Option<u64>,
}

impl Cause {
    pub(crate) fn new(group: Group, mistake: Mistake) -> Self {
        Self { group, mistake, tick: None }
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

    /// The one tick on which they are wrong, unless they always are.
    pub fn tick(&self) -> Option<u64> {
        self.tick
    }

    /// The name of its group, such as `s3.mul`.
    pub fn name(&self) -> String {
        self.group.to_string()
    }

    /// The text after the name and its colon, such as `conj`. It is `arbitrary` if a diagnosis
    /// found the group but no model for it.
    pub fn behaviour(&self) -> String {
        self.tick.map_or(self.mistake.to_string(), |tick| format!("{}@{tick}", self.mistake))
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
        let mistake = Mistake::Each(fault.model().clone());
        Self { group: Group::One(fault.unit()), mistake, tick: fault.tick() }
    }
}

impl FromStr for Cause {
    type Err = FaultError;

    fn from_str(text: &str) -> Result<Self, FaultError> {
        let (name, mistake, tick) = split(text)?;
        let group = match Group::parse(&name.trim().to_lowercase()) {
            Some(group) => group,
            None if name.contains(|c: char| c.is_ascii_digit()) && name.contains(['.', '_']) => {
                Group::One(name.parse()?)
            }
            None => {
                return Err(FaultError::Invalid(format!(
                    "'{name}' is not a unit such as s2.add5 or s2.mul7, a port such as a5 or y3, a part of a folded core such as s3.sum0, or a group such as s3.mul, diff or rom5"
                )));
            }
        };
        Ok(Self { group, mistake: Mistake::parse(&mistake).map_err(FaultError::Invalid)?, tick })
    }
}

impl fmt::Display for Cause {
    /// A dead group is just its name.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.mistake, self.tick) {
            (Mistake::Each(Model::Zero), None) => self.group.fmt(f),
            (Mistake::Each(Model::Zero), Some(tick)) => write!(f, "{}@{tick}", self.group),
            _ => write!(f, "{}:{}", self.group, self.behaviour()),
        }
    }
}
