//! Wiring statements, which may come in any order, into a circuit.

use petgraph::algo::has_path_connecting;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashMap;

use super::error::Mistake;
use super::free_names::FreeNames;
use super::operation::{Operation, input_kind, is_checksum};
use super::statement::{Document, Lines, Statement, Word};
use super::wire_name::{WireName, misnames};
use crate::circuit::{Builder, Circuit, Listing, Op, Place, Wire};
use crate::sorting::sort_by_key;
use crate::suggest::nearest;

pub(super) fn circuit(document: Document, lines: &Lines) -> Result<Circuit, Mistake> {
    let read = |statement| Ok((statement, Operation::read(statement)?));
    let mut nodes: Vec<(&Statement, Operation)> =
        document.statements.iter().map(read).collect::<Result<_, _>>()?;
    check_drivers(&nodes)?;
    let free_names = FreeNames::place(&mut nodes, lines)?;
    sort_by_key(&mut nodes, |(_, node)| node.names[0]);
    check_numbering(&nodes)?;

    let mut builder = Builder::new(document.name.unwrap_or_else(|| "netlist".into()));
    builder.describe(document.about.unwrap_or_default());
    builder.set_modulus(document.modulus.as_ref().map(Word::modulus).transpose()?);
    let mut assembly = Assembly { builder, nodes: &nodes, free_names, wires: FxHashMap::default() };
    for (statement, node) in &nodes {
        assembly.place(statement, node)?;
    }
    let Assembly { builder, .. } = assembly;
    let mut circuit =
        builder.finish().map_err(|error| document.heading.mistake(error.to_string()))?;
    circuit.listing = listing(&nodes, lines).into();
    Ok(circuit)
}

fn listing(sorted: &[(&Statement, Operation)], lines: &Lines) -> Listing {
    let mut listing = Listing::default();
    for (statement, node) in sorted {
        for (word, &row) in statement.wires.iter().zip(&node.rows) {
            let place = Place { stage: node.stage, row };
            if let Op::Output(_) = node.op {
                listing.output_lines.push(lines.of(word));
                continue;
            }
            listing.lines.insert(place, lines.of(word));
            if node.has_free_names {
                listing.free_names.insert(place, (&*word.text).into());
            }
        }
    }
    listing
}

/// No wire, and no row of a stage, may have two drivers.
fn check_drivers(nodes: &[(&Statement, Operation)]) -> Result<(), Mistake> {
    let mut drivers: FxHashMap<WireName, &Word> = FxHashMap::default();
    for (statement, node) in nodes {
        for (word, &name) in statement.wires.iter().zip(&node.names) {
            if drivers.insert(name, word).is_some() {
                return Err(word.mistake(format!(
                    "{} is driven twice: an earlier line drives it too",
                    word.text
                )));
            }
            let place = Place { stage: node.stage, row: node.rows[0] };
            if let WireName::Input(_) = name
                && let Some(other) = drivers.insert(WireName::Inner(place), word)
            {
                return Err(word.mistake(format!(
                    "{} and {} are both on row {}; give one another row=",
                    other.text, word.text, place.row
                )));
            }
        }
    }
    Ok(())
}

/// Inputs and outputs count from 0 with no gap.
fn check_numbering(sorted: &[(&Statement, Operation)]) -> Result<(), Mistake> {
    let (mut inputs, mut outputs) = (0.., 0..);
    for (statement, node) in sorted {
        let (k, expected, gap) = match node.op {
            Op::Input(k) => (k, inputs.next(), "there is no input a"),
            Op::Output(k) => (k, outputs.next(), "nothing drives output y"),
            _ => continue,
        };
        if let Some(missing) = expected.filter(|&expected| expected != k) {
            return Err(statement.wires[0]
                .mistake(format!("{gap}{missing}, which must come before this one")));
        }
    }
    Ok(())
}

struct Assembly<'a> {
    builder: Builder,
    nodes: &'a [(&'a Statement<'a>, Operation)],
    free_names: FreeNames,
    wires: FxHashMap<WireName, Wire>,
}

impl Assembly<'_> {
    fn place(&mut self, statement: &Statement, node: &Operation) -> Result<(), Mistake> {
        let mut wires: Vec<Wire> = statement
            .inputs
            .iter()
            .map(|word| self.resolve(word, node))
            .collect::<Result<_, _>>()?;
        let (builder, row) = (&mut self.builder, node.rows[0]);
        builder.set_stage(node.stage);
        match node.op {
            Op::Input(_) => wires = vec![builder.input_of_kind(row, input_kind(statement)?)],
            Op::Output(_) if is_checksum(statement)? => builder.checksum(wires.remove(0)),
            Op::Output(_) => builder.output(wires.remove(0)),
            Op::Butterfly(butterfly) => {
                builder.radix_butterfly(&node.rows, &mut wires, butterfly.sign, butterfly.twiddle)
            }
            op => wires = vec![builder.plain(op, row, &wires)],
        }
        if let Some(error) = builder.error() {
            return Err(statement.wires[0].mistake(error.to_string()));
        }
        for ((word, &name), wire) in statement.wires.iter().zip(&node.names).zip(wires) {
            self.wires.insert(name, self.named_rightly(word, wire)?);
        }
        Ok(())
    }

    fn resolve(&self, word: &Word, reader: &Operation) -> Result<Wire, Mistake> {
        let name = self.free_names.resolve(word)?.ok_or_else(|| self.unknown(word))?;
        let is_driven = || self.nodes.iter().any(|(_, node)| node.names.contains(&name));
        match (name, self.wires.get(&name)) {
            (WireName::Output(_), _) => {
                Err(word.mistake("an output cannot be read; read the wire that drives it"))
            }
            (WireName::Inner(place), _) if place.stage >= reader.stage && is_driven() => {
                Err(word.mistake(self.reads_ahead(word, name, reader)))
            }
            (_, Some(&wire)) => self.named_rightly(word, wire),
            (_, None) => Err(self.unknown(word)),
        }
    }

    fn unknown(&self, word: &Word) -> Mistake {
        let readable = self.nodes.iter().filter(|(_, node)| node.op.outputs() > 0);
        // A node cannot read its own wires.
        let others =
            readable.filter(|(it, _)| it.inputs.iter().all(|input| input.span != word.span));
        let known = || others.clone().flat_map(|(it, _)| &it.wires).map(|word| &word.text);
        let near = nearest(&word.text, known().map(|name| name.to_lowercase()));
        let as_written = near.and_then(|near| known().find(|name| name.to_lowercase() == near));
        let suggestion =
            as_written.map_or(String::new(), |name| format!("; did you mean '{name}'?"));
        word.mistake(format!("unknown wire: nothing drives {}{suggestion}", word.text))
    }

    fn named_rightly(&self, word: &Word, wire: Wire) -> Result<Wire, Mistake> {
        let right = self.builder.wire_name(wire);
        if misnames(word, &right) {
            return Err(
                word.mistake(format!("no such unit drives this row; did you mean '{right}'?"))
            );
        }
        Ok(wire)
    }

    fn reads_ahead(&self, word: &Word, driver: WireName, reader: &Operation) -> String {
        let mut graph: DiGraphMap<WireName, ()> = DiGraphMap::new();
        for (statement, node) in self.nodes {
            for input in
                statement.inputs.iter().filter_map(|word| self.free_names.resolve(word).ok()?)
            {
                graph.extend(node.names.iter().map(|&output| (input, output)));
            }
        }
        if reader.names.iter().any(|&own| has_path_connecting(&graph, own, driver, None)) {
            format!(
                "this closes a cycle: {} depends on this very node; read a wire of an earlier stage",
                word.text
            )
        } else if let (WireName::Inner(place), Ok(None)) = (driver, WireName::parse(word)) {
            format!(
                "{} is computed in stage {}, and a node in stage {} can only read from earlier stages; move this node to a later one, or give its wires free names",
                word.text, place.stage, reader.stage
            )
        } else {
            format!(
                "a node in stage {} can only read from earlier stages; move it to a later one",
                reader.stage
            )
        }
    }
}
