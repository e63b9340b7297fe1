//! The proportions of a page's picture, which is scaled to fit a window.

use crate::draw::error::DrawError;
use crate::draw::job::Job;
use crate::draw::layout::Ruler;
use crate::draw::scene::{FontSizes, Scene};
use crate::program::Program;

/// Text is this much larger than in a figure, so that it is readable in a scaled-down circuit.
const FONT_SCALE: f64 = 1.7;

/// A picture wider than this many times its height leaves much of a window empty.
const MAX_ASPECT_RATIO: f64 = 3.4;

/// The distance between rows that the text needs, and the most that it is stretched to.
const MIN_PITCH: f64 = 56.0;
const MAX_PITCH: f64 = 80.0;

/// The live scene. The rows of a long, low circuit are spread out.
pub fn scene(job: Job, program: &Program) -> Result<Scene, DrawError> {
    if job.options.font_size.is_some() {
        return job.scene(program, &job.ruler(), true);
    }
    let ruler = Ruler { multiplier: 8.5, ..Ruler::with_fonts(FontSizes::even(FONT_SCALE)) };
    let scene = job.scene(program, &ruler, true)?;
    let stretch = scene.width / scene.height / MAX_ASPECT_RATIO;
    if stretch <= 1.0 {
        return Ok(scene);
    }
    job.scene(program, &Ruler { pitch: (MIN_PITCH * stretch).min(MAX_PITCH), ..ruler }, true)
}
