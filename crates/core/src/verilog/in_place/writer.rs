//! The text of an in-place core so far, and the signals that travel beside each word.

use std::collections::BTreeMap;

use super::design::{Design, Phase};
use crate::program::binding::{Part, PartKind};
use crate::verilog::fixed::Signal;
use crate::verilog::rtl::{Bits, Rtl, Units, Value};

pub(super) struct Writer<'a> {
    pub(super) design: &'a Design<'a>,
    pub(super) rtl: Rtl,
    pub(super) units: Box<dyn Units + 'a>,
    /// Conditions under which a word of the vector has overflowed.
    pub(super) overflows: Vec<String>,
    /// Conditions under which a word is outside a quarter of its range, and outside half.
    pub(super) large_words: [Vec<String>; 2],
    /// For each tag, its width and the last cycle for which it has a register so far.
    tags: BTreeMap<Tag, (u32, u32)>,
}

/// A control signal that is delayed through the pipeline together with the words of one tick.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tag {
    Valid,
    /// Whether they are the last of their phase.
    Last,
    /// The bank and the address of the first of them.
    Bank,
    Address,
    /// With real inputs: whether the word is in the spare bank, which of its two words that would
    /// be, and whether it is the second operand of a mirrored pass.
    Spare,
    SpareAddress,
    Second,
}

impl Tag {
    fn stem(self) -> &'static str {
        ["valid", "last", "bank_number", "address", "spare", "spare_address", "second"]
            [self as usize]
    }
}

impl<'a> Writer<'a> {
    pub(super) fn new(design: &'a Design, rtl: Rtl, units: Box<dyn Units + 'a>) -> Self {
        Self {
            design,
            rtl,
            units,
            overflows: Vec::new(),
            large_words: Default::default(),
            tags: BTreeMap::new(),
        }
    }

    /// Declares a tag's first register.
    pub(super) fn start_tag(&mut self, tag: Tag, width: u32, now: &str) {
        self.tags.insert(tag, (width, 1));
        self.tag_register(tag, 1, now);
    }

    /// A tag, `cycle` cycles after the counter. Its registers are declared as they are needed.
    pub(super) fn tag(&mut self, tag: Tag, cycle: u32) -> String {
        let (width, declared) = self.tags[&tag];
        for next in declared + 1..=cycle {
            let mut earlier = format!("{}_{}", tag.stem(), next - 1);
            // The next phase may look further along the pipeline, and must find it empty.
            if matches!(tag, Tag::Valid | Tag::Last) {
                earlier += " && !phase_ends";
            }
            self.tag_register(tag, next, &earlier);
        }
        self.tags.insert(tag, (width, declared.max(cycle)));
        format!("{}_{cycle}", tag.stem())
    }

    fn tag_register(&mut self, tag: Tag, cycle: u32, next: &str) {
        let name = format!("{}_{cycle}", tag.stem());
        match tag {
            Tag::Valid | Tag::Last => drop(self.rtl.state(name, next)),
            _ => drop(self.rtl.register(Bits::Unsigned, name, self.tags[&tag].0, next)),
        }
    }

    /// A sample that comes from another place in each phase. `None` if no phase has one.
    pub(super) fn select<'v>(
        &mut self,
        stem: &str,
        source: impl Fn(Phase) -> Option<&'v Value>,
    ) -> Option<Value> {
        let sources: Vec<&Value> =
            self.design.phases.iter().filter_map(|&phase| source(phase)).collect();
        let first = *sources.first()?;
        if sources.iter().all(|other| other[0].name == first[0].name) {
            return Some(first.clone());
        }
        let (width, design) = (sources.iter().map(|value| value[0].width).max()?, self.design);
        let part = |p: usize| design.by_phase(|phase| Some(source(phase)?[p].extended(width)));
        Some(self.rtl.value(stem, width, &|p| part(p).unwrap_or_default()))
    }

    /// An unsigned wire with a value for each phase that needs one.
    pub(super) fn phase_wire(
        &mut self,
        name: &str,
        width: u32,
        value: impl FnMut(Phase) -> Option<String>,
    ) -> Signal {
        let expression = self.design.by_phase(value).unwrap_or(format!("{width}'d0"));
        self.rtl.wire(Bits::Unsigned, name.into(), width, &expression)
    }

    /// A value with its imaginary part negated while a condition holds, in words one bit wider.
    pub(super) fn conjugate(
        &mut self,
        stem: &str,
        value: &Value,
        condition: Option<&str>,
    ) -> Value {
        let width = value[0].width + 1;
        let [re, im] = [0, 1].map(|p| value[p].extended(width));
        let im =
            condition.map_or(format!("-{im}"), |condition| format!("{condition} ? -{im} : {im}"));
        self.rtl.value(stem, width, &|p| [&re, &im][p].clone())
    }
}

/// What the names of a part's signals start with, such as `rot0`.
pub(super) fn stem_of(kind: PartKind, number: usize) -> String {
    Part::shared(kind, number as u32).stem()
}
