//! The verdict, as a pure function of the ranked list.

use super::diagnosis::Verdict;

/// The leader must be 2 to this power, about 1,000, times as likely as all its rivals together.
pub(crate) const MARGIN_BITS: f64 = 10.0;

/// The hypothesis with the fewest bits.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Leader {
    /// Nothing fits, or the best that does leaves an error too large to be rounding.
    None,
    /// No fault, though `untested` adders could be dead without the probes showing it.
    Healthy { untested: usize },
    /// Some faults.
    Faults,
    /// Something fits, but there is too little data to tell that from chance.
    Unproven,
}

/// How another hypothesis that fits stands to the leader.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    /// No input could tell the two apart.
    Equivalent,
    /// It blames the same places, with another model.
    Renaming,
    /// It blames all the places that the leader does, or that one of its equivalents does.
    Superset,
    /// It clears a place that the leader blames, or it blames a chip that the leader clears.
    Rival,
}

/// `others` has each other hypothesis's relation to the leader, and how many bits more it takes.
pub(crate) fn verdict(leader: Leader, others: &[(Relation, f64)]) -> Verdict {
    let rivals = others.iter().filter(|(relation, _)| *relation == Relation::Rival);
    let odds_against: f64 = rivals.map(|&(_, more_bits)| libm::exp2(-more_bits)).sum();
    let is_clear = odds_against < libm::exp2(-MARGIN_BITS);
    match leader {
        Leader::None => Verdict::Unexplained,
        Leader::Healthy { untested: 0 } if is_clear => Verdict::Healthy,
        Leader::Faults if is_clear => Verdict::Located,
        _ => Verdict::Inconclusive,
    }
}

#[cfg(test)]
mod tests {
    use super::Relation::Equivalent;
    use super::Relation::Renaming;
    use super::Relation::Rival;
    use super::Relation::Superset;
    use super::*;

    #[test]
    fn the_table_of_verdicts() {
        let (healthy, faults) = (Leader::Healthy { untested: 0 }, Leader::Faults);
        let table: [(Leader, &[_], &str); 12] = [
            (Leader::None, &[], "unexplained"),
            (Leader::Unproven, &[], "inconclusive"),
            (healthy, &[], "healthy"),
            (healthy, &[(Rival, 10.5)], "healthy"),
            (healthy, &[(Rival, 9.5)], "inconclusive"),
            (Leader::Healthy { untested: 1 }, &[], "inconclusive"),
            (faults, &[], "located"),
            (faults, &[(Equivalent, 0.0), (Renaming, 0.0), (Superset, 1.0)], "located"),
            (faults, &[(Equivalent, 0.0), (Rival, 0.0)], "inconclusive"),
            (faults, &[(Rival, 10.0)], "inconclusive"),
            (faults, &[(Rival, 11.5), (Rival, 11.5)], "located"),
            (faults, &[(Rival, 11.5), (Rival, 11.5), (Rival, 11.5)], "inconclusive"),
        ];
        for (leader, others, said) in table {
            assert_eq!(verdict(leader, others).to_string(), said, "{leader:?} and {others:?}");
        }
    }
}
