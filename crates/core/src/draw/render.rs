//! From a job to the contents of a file.

use super::error::{DrawError, at_most};
use super::format::{
    beamer::Beamer,
    dot,
    svg::Svg,
    terminal,
    tikz::{self, Tikz},
};
use super::job::Job;
use super::layout::Ruler;
use super::notation::Symbols;
use super::options::{Format, Options, Style};
use super::slides::Slides;
use super::{fit, graph, page};
use crate::limits;

pub(super) fn render(job: Job, format: Format) -> Result<String, DrawError> {
    fit::check_format(job.options, format)?;
    let ruler = &job.ruler();
    Ok(match format {
        Format::Dot if job.options.style == Style::Graph => {
            job.with_subject(&job.program()?, ruler, |subject, _| Ok(graph::write(subject)))?
        }
        Format::Dot => dot::write(&job.still(ruler)?),
        Format::Svg => Svg { scene: &job.still(ruler)?, live: false }.to_string(),
        Format::Text => {
            let scene = job.still(&Ruler::CELLS)?;
            at_most(limits::TEXT_CELLS, "characters", (scene.width * scene.height) as usize)?;
            terminal::write(&scene)
        }
        Format::Tikz => {
            let scene = job.still(ruler)?;
            tikz::check_size(&scene)?;
            Tikz::document(&scene, job.options.font_size.is_some())
        }
        Format::Beamer => {
            let Slides { scenes, scale, has_caption } = &Slides::new(job)?;
            Beamer { scenes, scale: *scale, has_caption: *has_caption }.to_string()
        }
        Format::Html if job.options.style.shows_every_node() => live_page(job)?,
        Format::Html => page::still(&job.still(ruler)?),
    })
}

fn live_page(job: Job) -> Result<String, DrawError> {
    let program = job.program()?;
    if program.units().count() > limits::PAGE_UNITS {
        return Err(DrawError::Unfit(format!(
            "a page simulates its whole circuit, and {} is past its limit of {} adders and \
             multipliers; draw it as SVG instead",
            program.name(),
            limits::PAGE_UNITS
        )));
    }
    let start = page::Start::new(&program, job.options, job.values)?;
    // The script marks the faults and the step, since it must be able to undo them.
    let (faults, causes) = (Vec::new(), Vec::new());
    let options = &Options { faults, causes, step: None, ..job.options.clone() };
    let scene = page::scene(Job { options, ..job }, &program)?;
    Ok(page::write(&scene, &program, &Symbols::new(job.circuit, options)?, &start))
}
