//! Whether the options suit the picture and its format.

use super::error::DrawError;
use super::gates::check_size;
use super::options::{Blank, Format, Options, Style, Twiddles};
use crate::circuit::Circuit;

/// The sizes in points that the ports' labels can have.
const FONT_SIZES: std::ops::RangeInclusive<f64> = 4.0..=48.0;

fn unfit<T>(message: impl Into<String>) -> Result<T, DrawError> {
    Err(DrawError::Unfit(message.into()))
}

pub fn check(circuit: &Circuit, options: &Options, has_values: bool) -> Result<(), DrawError> {
    let (name, stages) = (circuit.name(), circuit.stages());
    if let Some(step) = options.step.filter(|&step| step > stages) {
        return unfit(format!("{name} has steps 0 to {stages}, not {step}"));
    } else if options.step.is_some() && options.folding.is_some() {
        return unfit("a step is a tick of the parallel circuit, and not of a folded one");
    } else if let Some(size) = options.font_size.filter(|size| !FONT_SIZES.contains(size)) {
        let (least, most) = FONT_SIZES.into_inner();
        return unfit(format!("a font size is from {least} to {most} points, not {size}"));
    }
    check_overlays(options, has_values || options.symbols)?;
    check_processors(options)?;
    if options.is_diagram() {
        let is_empty =
            |shown: &std::ops::RangeInclusive<u32>| *shown.start() > stages || *shown.end() == 0;
        if options.stages.as_ref().is_some_and(is_empty) {
            return unfit(format!("{name} has {stages} stages, counted from 1"));
        }
    } else if options.style.shows_every_node() {
        check_size(circuit, options)?;
    }
    Ok(())
}

fn check_processors(options: &Options) -> Result<(), DrawError> {
    match options.style {
        _ if options.processors.is_none() => Ok(()),
        _ if options.folding.is_some() => {
            unfit("lanes and processors are two ways to share out the rows; choose one")
        }
        Style::Flow | Style::SignalFlow => Ok(()),
        _ => unfit("only the flow and signal-flow styles have rows to colour by processor"),
    }
}

/// The pictures that cannot show every overlay.
#[derive(Clone, Copy, PartialEq)]
enum Picture {
    Tree,
    Outline,
    Roots,
    Butterfly,
    Graph,
    Diagram,
}

fn check_overlays(options: &Options, has_values: bool) -> Result<(), DrawError> {
    use Picture::*;
    let (picture, name) = match options.style {
        Style::Tree => (Tree, "a tree of calls"),
        Style::Outline => (Outline, "an outline"),
        Style::Roots => (Roots, "the unit circle"),
        Style::Butterfly => (Butterfly, "one butterfly"),
        Style::Graph => (Graph, "the dataflow graph"),
        _ if options.is_diagram() => (Diagram, "a block diagram"),
        _ => return Ok(()),
    };
    let is_blank = |blank| options.blanks.contains(&blank);
    let has_faults = !options.faults.is_empty() || !options.causes.is_empty();
    // Each overlay, whether it is asked for, and which of those pictures show it.
    let overlays: [(&str, bool, &[Picture]); 17] = [
        ("a folded core", options.folding.is_some(), &[Diagram]),
        ("values", has_values, &[Tree, Outline, Graph]),
        ("a step without values", options.step.is_some() && !has_values, &[Graph]),
        (
            "letters for ports",
            options.letters.is_some(),
            &[Tree, Outline, Butterfly, Graph, Diagram],
        ),
        ("twiddles", options.twiddles.is_some(), &[Roots, Butterfly, Graph, Diagram]),
        ("a critical path", options.critical_path, &[Graph]),
        ("rows", options.rows.is_some(), &[Graph]),
        ("binary indices", options.binary, &[Tree, Graph]),
        ("a cone", options.cone.is_some(), &[Butterfly, Graph]),
        ("shading", !options.heat.is_empty(), &[Graph]),
        ("blank values", is_blank(Blank::Values), &[Tree, Outline, Roots, Butterfly]),
        ("blank twiddles", is_blank(Blank::Twiddles), &[Roots]),
        ("faults", has_faults, &[Graph, Diagram]),
        ("names of units", options.names, &[Graph, Diagram]),
        ("a range of stages", options.stages.is_some(), &[Graph, Diagram]),
        ("its parts without labels", options.unlabelled, &[Graph, Diagram]),
        ("twiddles as numbers", options.twiddles() == Twiddles::Numbers, &[Roots, Graph, Diagram]),
    ];
    let mut refused =
        overlays.iter().filter(|(_, is_asked, by)| *is_asked && !by.contains(&picture));
    let Some((overlay, ..)) = refused.next() else { return Ok(()) };
    let remedy = match picture {
        Diagram => "draw the graph with its binding instead",
        _ => "the flow style can",
    };
    unfit(format!("{name} cannot show {overlay}; {remedy}"))
}

pub fn check_format(options: &Options, format: Format) -> Result<(), DrawError> {
    let is_live = format == Format::Html && options.style.shows_every_node();
    match format {
        Format::Dot => Ok(()),
        _ if options.style == Style::Graph => unfit(
            "the dataflow graph has no layout until Graphviz gives it one; write it as DOT, or \
             to a .svg, .png or .pdf file",
        ),
        Format::Text | Format::Beamer if options.font_size.is_some() => unfit(match format {
            Format::Text => "a terminal has only one font size",
            _ => "slides have the largest font that fits, so their font size cannot be set",
        }),
        Format::Beamer if options.step.is_some() => {
            unfit("slides show every step, so one cannot be chosen")
        }
        _ if is_live && options.folding.is_some() => {
            unfit("a page clocks the parallel circuit; draw a folded one as SVG")
        }
        _ if is_live && options.processors.is_some() => {
            unfit("a page does not show processors; draw them as SVG or as slides")
        }
        _ if is_live && (options.exact || options.symbols || !options.blanks.is_empty()) => unfit(
            "a page computes its own values, and has no exact values, symbols or blanks; draw it \
             as SVG instead",
        ),
        _ => Ok(()),
    }
}
