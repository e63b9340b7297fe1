//! Gives a stage and rows to each node whose wires have free names, such as `t`.
//!
//! Such a node is in the stage after the last of its operands. The result does not depend on the
//! order of the lines, so a netlist that is written again reads back as the same circuit.

use rustc_hash::FxHashMap;

use super::error::Mistake;
use super::operation::Operation;
use super::statement::{Lines, Statement, Word};
use super::wire_name::WireName;
use crate::circuit::{Op, Place, Ports, Row, Stage, choose_rows};
use crate::sorting::sort_by;

/// What each free name points at. The keys are in lower case.
#[derive(Default)]
pub(super) struct FreeNames(FxHashMap<String, WireName>);

impl FreeNames {
    /// Fills in the names, the stage and the rows of each node that has none.
    pub(super) fn place(
        nodes: &mut [(&Statement, Operation)],
        lines: &Lines,
    ) -> Result<Self, Mistake> {
        if !nodes.iter().any(|(_, node)| node.has_free_names) {
            return Ok(Self::default());
        }
        let graph = Graph::of(nodes, lines)?;
        let stages = graph.stages(nodes)?;
        let rows = graph.rows(nodes, &stages);
        let mut names = Self::default();
        for (index, (statement, node)) in nodes.iter_mut().enumerate() {
            if !node.has_free_names {
                continue;
            }
            node.stage = Stage(stages[index]);
            for (word, &wire) in statement.wires.iter().zip(&graph.outputs[index]) {
                let place = Place { stage: node.stage, row: Row(rows[wire]) };
                node.rows.push(place.row);
                node.names.push(WireName::Inner(place));
                names.0.insert(word.text.to_lowercase(), WireName::Inner(place));
            }
        }
        Ok(names)
    }

    /// What a name of either kind points at, or `None` for a free name that nothing drives.
    pub(super) fn resolve(&self, word: &Word) -> Result<Option<WireName>, Mistake> {
        Ok(WireName::parse(word)?.or_else(|| self.0.get(&word.text.to_lowercase()).copied()))
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Positional(WireName),
    Free(String),
}

impl Key {
    fn of(word: &Word) -> Result<Self, Mistake> {
        Ok(WireName::parse(word)?
            .map_or_else(|| Self::Free(word.text.to_lowercase()), Self::Positional))
    }
}

/// The statements, with their wires numbered.
struct Graph<'a> {
    /// For each wire, the node that drives it and its name there.
    drivers: Vec<(usize, &'a Word<'a>)>,
    /// For each node. An operand that nothing drives is left out, and reported when the node is wired.
    inputs: Vec<Vec<usize>>,
    outputs: Vec<Vec<usize>>,
}

impl<'a> Graph<'a> {
    fn of(nodes: &[(&'a Statement<'a>, Operation)], lines: &Lines) -> Result<Self, Mistake> {
        let mut graph = Self { drivers: Vec::new(), inputs: Vec::new(), outputs: Vec::new() };
        let mut numbers: FxHashMap<Key, usize> = FxHashMap::default();
        for (index, (statement, _)) in nodes.iter().enumerate() {
            crate::cancel::checkpoint();
            let first = graph.drivers.len();
            for word in &statement.wires {
                if let Some(earlier) = numbers.insert(Key::of(word)?, graph.drivers.len()) {
                    return Err(driven_twice(word, graph.drivers[earlier].1, lines));
                }
                graph.drivers.push((index, word));
            }
            graph.outputs.push((first..graph.drivers.len()).collect());
        }
        for (statement, _) in nodes {
            crate::cancel::checkpoint();
            let mut inputs = Vec::with_capacity(statement.inputs.len());
            for word in &statement.inputs {
                match Key::of(word)? {
                    Key::Positional(WireName::Output(_)) => {}
                    key => inputs.extend(numbers.get(&key)),
                }
            }
            graph.inputs.push(inputs);
        }
        Ok(graph)
    }

    /// The stage of each node, by a depth-first search with a stack of its own.
    fn stages(&self, nodes: &[(&Statement, Operation)]) -> Result<Vec<u32>, Mistake> {
        let given =
            |(_, node): &(_, Operation)| Some(node.stage.0).filter(|_| !node.has_free_names);
        let mut stages: Vec<Option<u32>> = nodes.iter().map(given).collect();
        let mut was_entered = vec![false; nodes.len()];
        let mut path: Vec<usize> = Vec::new();
        for start in 0..nodes.len() {
            path.extend(Some(start).filter(|_| stages[start].is_none()));
            while let Some(&node) = path.last() {
                crate::cancel::checkpoint();
                was_entered[node] = true;
                let operands = || self.inputs[node].iter().map(|&wire| self.drivers[wire]);
                match operands().find(|&(driver, _)| stages[driver].is_none()) {
                    Some((driver, name)) if was_entered[driver] => {
                        return Err(closes_cycle(nodes[node].0, name));
                    }
                    Some((driver, _)) => path.push(driver),
                    None => {
                        let last = operands().filter_map(|(driver, _)| stages[driver]).max();
                        let is_constant = nodes[node].1.op.inputs() == 0;
                        let after = last.unwrap_or(0).saturating_add(1);
                        stages[node] = Some(if is_constant { 0 } else { after });
                        path.pop();
                    }
                }
            }
        }
        Ok(stages.into_iter().flatten().collect())
    }

    /// The row of each wire.
    fn rows(&self, nodes: &[(&Statement, Operation)], stages: &[u32]) -> Vec<u32> {
        let (mut order, mut leaving) = (Vec::new(), Vec::new());
        let mut given = vec![None; self.drivers.len()];
        for (index, (statement, node)) in nodes.iter().enumerate() {
            if let Op::Output(_) = node.op {
                leaving.extend(&self.inputs[index]);
                continue;
            }
            for (&wire, row) in self.outputs[index].iter().zip(&node.rows) {
                given[wire] = Some(row.0);
            }
            // A sum goes above the difference of the same operands, as in a butterfly.
            let name = statement.wires[0].text.to_lowercase();
            order.push((index, (stages[index], node.op == Op::Subtract, name)));
        }
        sort_by(&mut order, |a, b| a.1.cmp(&b.1));
        let ports = |&(index, _): &(usize, _)| Ports {
            stage: stages[index],
            inputs: &self.inputs[index],
            outputs: &self.outputs[index],
        };
        choose_rows(&Vec::from_iter(order.iter().map(ports)), &leaving, &given)
    }
}

fn driven_twice(word: &Word, earlier: &Word, lines: &Lines) -> Mistake {
    let case = if word.text == earlier.text {
        String::new()
    } else {
        format!(" as {}, and letter case is ignored", earlier.text)
    };
    word.mistake(format!(
        "{} is driven twice: line {} drives it too{case}; a wire has one value, so give each result a name of its own",
        word.text,
        lines.of(earlier)
    ))
}

/// Points at the operand of `reader` that has this name.
fn closes_cycle(reader: &Statement, name: &Word) -> Mistake {
    let is_named = |word: &&Word| word.text.to_lowercase() == name.text.to_lowercase();
    reader.inputs.iter().find(is_named).unwrap_or(name).mistake(format!(
        "this closes a cycle: {} depends on this very node; read a wire that is computed before it",
        name.text
    ))
}
