//! The verdict, as a pure function of the standings.

use std::fmt;

use super::standings::Standings;
use crate::diagnose::score::{MARGIN_BITS, Relation};

/// The four things that can be said of a chip.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// The outputs are right to within rounding or the stated noise, no unit stands out, and the
    /// inputs exercised every adder that can be exercised.
    Healthy,
    /// One set of faults, up to equivalence, reproduces the observation, and is a thousand times as
    /// likely as all that were found to blame other units.
    Located,
    /// Several explanations fit these inputs, perhaps "healthy" among them.
    Inconclusive,
    /// Nothing that was looked for fits.
    Unexplained,
}

pub(crate) fn verdict(standings: &Standings) -> Verdict {
    let Some(leader) = &standings.leader else { return Verdict::Unexplained };
    let rivals = standings.others.iter().filter(|other| other.relation == Relation::Rival);
    let odds_against: f64 = rivals.map(|rival| libm::exp2(-rival.bits_behind)).sum();
    if standings.doubt.is_some() || odds_against >= libm::exp2(-MARGIN_BITS) {
        Verdict::Inconclusive
    } else if leader.hypothesis.blames_nothing() {
        Verdict::Healthy
    } else {
        Verdict::Located
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Healthy => "healthy",
            Self::Located => "located",
            Self::Inconclusive => "inconclusive",
            Self::Unexplained => "unexplained",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnose::judge::doubts::Doubt;
    use crate::diagnose::judge::standings::Other;
    use crate::diagnose::model::Residual;
    use crate::diagnose::score::{Hypothesis, Scored};

    #[test]
    fn the_table_of_verdicts() {
        use Relation::{Equivalent, OtherModel, Rival, Superset};

        let scored = |nets: &[u32]| Scored {
            hypothesis: Hypothesis::dead(nets),
            residual: Residual::mismatch(0.0),
            bits: 0.0,
        };
        let (healthy, faults) = (Some(&[][..]), Some(&[9][..]));
        let table: [(_, _, &[_], &str); 12] = [
            (None, None, &[], "unexplained"),
            (faults, Some(Doubt::TooFewValues), &[], "inconclusive"),
            (healthy, None, &[], "healthy"),
            (healthy, None, &[(Rival, 10.5)], "healthy"),
            (healthy, None, &[(Rival, 9.5)], "inconclusive"),
            (healthy, Some(Doubt::UntestedAdders), &[], "inconclusive"),
            (faults, None, &[], "located"),
            (faults, None, &[(Equivalent, 0.0), (OtherModel, 0.0), (Superset, 1.0)], "located"),
            (faults, None, &[(Equivalent, 0.0), (Rival, 0.0)], "inconclusive"),
            (faults, None, &[(Rival, 10.0)], "inconclusive"),
            (faults, None, &[(Rival, 11.5), (Rival, 11.5)], "located"),
            (faults, None, &[(Rival, 11.5), (Rival, 11.5), (Rival, 11.5)], "inconclusive"),
        ];
        for (leader, doubt, others, said) in table {
            let other =
                |&(relation, bits_behind)| Other { scored: scored(&[7]), relation, bits_behind };
            let standings = Standings {
                leader: leader.map(scored),
                doubt,
                others: others.iter().map(other).collect(),
                ..Standings::unexplained()
            };
            assert_eq!(
                verdict(&standings).to_string(),
                said,
                "{leader:?}, {doubt:?} and {others:?}"
            );
        }
    }
}
