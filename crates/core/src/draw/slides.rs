//! A scene for each step of the clock, with the largest text that fits on a slide.

use super::error::DrawError;
use super::format::{beamer, tikz};
use super::job::Job;
use super::layout::Ruler;
use super::options::{Options, Slide, Style};
use super::scene::{FontSizes, Scene};

/// The sizes of the text that are tried, relative to the symbols and the wires.
const TEXT_SCALES: [f64; 5] = [1.0, 1.25, 1.5, 1.75, 2.0];

/// Labels of this many points, beside Beamer's own 11, can be read from the back of a room.
const READABLE: f64 = 9.0;

/// A figure is not enlarged past this many of TeX's points to one of the scene's.
const LARGEST_SCALE: f64 = 1.25;

pub(super) struct Slides {
    pub scenes: Vec<Scene>,
    /// TeX's points to one of the scenes'.
    pub scale: f64,
    pub has_caption: bool,
}

impl Slides {
    pub fn new(job: Job) -> Result<Self, DrawError> {
        let (program, options) = (job.program()?, job.options);
        let has_caption = !options.uncaptioned && !options.unlabelled;
        let has_values = job.values.is_some() || options.symbols;
        let steps: Vec<Option<u32>> = match (options.style, &options.stages) {
            _ if options.folding.is_some() => vec![None],
            (style, Some(stages)) if style.shows_every_node() => (stages.start().saturating_sub(1)
                ..=program.stages().min(*stages.end()))
                .map(Some)
                .collect(),
            (style, _) if style.shows_every_node() => (0..=program.stages()).map(Some).collect(),
            (Style::Tree | Style::Outline, _) if has_values => {
                (0..=program.stages()).map(Some).collect()
            }
            _ => vec![None],
        };
        let with = |slide: Slide, text: f64, steps: &[Option<u32>]| -> Result<Self, DrawError> {
            let ruler = Ruler::with_fonts(FontSizes::even(text));
            let mut scenes = Vec::new();
            for &step in steps {
                let options = &Options { step, slide: Some(slide), ..options.clone() };
                let scene = Job { options, ..job }.scene(&program, &ruler, false)?;
                tikz::check_size(&scene)?;
                scenes.push(scene);
            }
            let (width, height) = beamer::room(&scenes[scenes.len() - 1], has_caption);
            let fits = scenes.iter().map(|scene| (width / scene.width).min(height / scene.height));
            Ok(Self { scale: fits.fold(LARGEST_SCALE, f64::min), scenes, has_caption })
        };

        // The first choice that is readable, or else the one with the largest labels.
        job.check()?;
        let (mut best, mut largest) = ((Slide::AllValues, 1.0), 0.0);
        let slides = if steps.len() > 1 {
            &[Slide::AllValues, Slide::LatestValues][..]
        } else {
            &[Slide::AllValues]
        };
        for choice in slides.iter().flat_map(|&slide| TEXT_SCALES.map(|text| (slide, text))) {
            let size = with(choice.0, choice.1, &steps[steps.len() - 1..])?.smallest_font();
            if size > largest {
                (best, largest) = (choice, size);
            }
            if largest >= READABLE {
                break;
            }
        }
        with(best.0, best.1, &steps)
    }

    /// In TeX's points.
    pub fn smallest_font(&self) -> f64 {
        let sizes = self.scenes.iter().flat_map(|scene| &scene.labels).map(|label| label.size);
        sizes.reduce(f64::min).map_or(READABLE, |size| size * self.scale * tikz::NARROWING)
    }
}
