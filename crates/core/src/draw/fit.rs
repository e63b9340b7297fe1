//! Whether the options suit the picture and its format. None of them is ignored in silence.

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

fn check_overlays(options: &Options, has_values: bool) -> Result<(), DrawError> {
    let is_blank = |blank| options.blanks.contains(&blank);
    let has_faults = !options.faults.is_empty() || !options.causes.is_empty();
    let overlays = [
        ("values", has_values),
        ("a critical path", options.critical_path),
        ("rows", options.rows.is_some()),
        ("binary indices", options.binary),
        ("a cone", options.cone.is_some()),
        ("shading", !options.heat.is_empty()),
        ("blank values", is_blank(Blank::Values)),
        ("blank twiddles", is_blank(Blank::Twiddles)),
        ("faults", has_faults),
        ("names of units", options.names),
        ("some stages alone", options.stages.is_some()),
        ("a step", options.step.is_some()),
        ("a folded core", options.folding.is_some()),
        ("its parts without labels", options.unlabelled),
        ("twiddles as numbers", options.twiddles() == Twiddles::Numbers),
    ];
    let asked = overlays.into_iter().filter(|&(_, is_asked)| is_asked).map(|(name, _)| name);
    let all_but = |names: &[&str]| asked.clone().find(|name| !names.contains(name));
    let any_of = |names: &[&str]| asked.clone().find(|name| names.contains(name));
    let (picture, refused) = match options.style {
        Style::Tree => {
            ("a tree of calls", all_but(&["values", "blank values", "a step", "binary indices"]))
        }
        Style::Outline => ("an outline", all_but(&["values", "blank values", "a step"])),
        Style::Roots => {
            ("the unit circle", all_but(&["blank values", "blank twiddles", "twiddles as numbers"]))
        }
        Style::Butterfly => {
            ("one butterfly", all_but(&["a cone", "blank values", "blank twiddles"]))
        }
        Style::Graph => {
            ("the dataflow graph", any_of(&["blank values", "blank twiddles", "a folded core"]))
        }
        _ if options.is_diagram() => {
            let shown = [
                "faults",
                "names of units",
                "some stages alone",
                "a folded core",
                "its parts without labels",
                "twiddles as numbers",
            ];
            return all_but(&shown).map_or(Ok(()), |what| {
                unfit(format!(
                    "a block diagram cannot show {what}; draw the graph with its binding instead"
                ))
            });
        }
        _ => ("", None),
    };
    if let Some(what) = refused {
        return unfit(format!("{picture} cannot show {what}; the flow style can"));
    }
    Ok(())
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
        _ if is_live && (options.exact || options.symbols || !options.blanks.is_empty()) => unfit(
            "a page computes its own values, and has no exact values, symbols or blanks; draw it \
             as SVG instead",
        ),
        _ => Ok(()),
    }
}
