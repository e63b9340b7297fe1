//! Scenes as the overlays of one Beamer frame. What several of them have is written once.

use std::fmt::{self, Display, Formatter};

use rustc_hash::FxHashMap;

use super::tex;
use super::tikz::{Tikz, fill};
use crate::draw::scene::{Scene, Text};

/// In TeX's points, on a frame of 16:9: the room under one line of title, and the width of text.
const ROOM: (f64, f64) = (440.0, 222.0);
const TEXT_WIDTH: f64 = 398.0;

/// Text is measured in Times. TeX's fonts and its spaces in formulas are wider.
const WIDENING: f64 = 1.2;

/// The size of the title's font and of the caption's, and the height of a line of each.
const TITLE: (f64, f64) = (14.4, 18.0);
const CAPTION: (f64, f64) = (9.0, 12.5);

/// Lines are no thinner than at this scale, so that a projector shows them.
const LEAST_LINE_SCALE: f64 = 0.8;

pub struct Beamer<'a> {
    pub scenes: &'a [Scene],
    /// TeX's points to one of the scenes'.
    pub scale: f64,
    pub has_caption: bool,
}

/// The width and the height that a scene's title and caption leave for it.
pub fn room(scene: &Scene, has_caption: bool) -> (f64, f64) {
    let lines = |ems: f64, size: f64| (WIDENING * ems * size / TEXT_WIDTH).ceil().max(1.0);
    let title = (lines(Text::words(&scene.title).ems(), TITLE.0) - 1.0) * TITLE.1;
    let caption = lines(scene.caption.iter().map(Text::ems).sum(), CAPTION.0) * CAPTION.1;
    (ROOM.0, (ROOM.1 - title - if has_caption { caption } else { 0.0 }).max(ROOM.1 / 4.0))
}

impl Display for Beamer<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (tikz, last) = (Tikz(self.scale), &self.scenes[self.scenes.len() - 1]);
        let layers: Vec<_> = self.scenes.iter().map(|scene| tikz.layers(scene)).collect();
        let mut picture = vec![tikz.bounding_box(self.scenes)];
        for layer in 0..layers[0].len() {
            picture.extend(overlaid(layers.iter().map(|layers| &layers[layer][..]).collect()));
        }
        let caption = last.caption.iter().filter(|_| self.has_caption).cloned();
        let parts = [
            ("STYLES", &*tikz.styles(self.scenes, self.scale.max(LEAST_LINE_SCALE))),
            ("TITLE", &tex::text(&Text::words(&last.title))),
            ("PICTURE", &picture.join("\n")),
            ("CAPTION", &tex::text(&caption.fold(Text::default(), Text::then))),
        ];
        f.write_str(&fill(include_str!("slides.tex"), &parts))
    }
}

/// The statements of one layer on each overlay, in groups that say which overlays show them.
fn overlaid(overlays: Vec<&[String]>) -> Vec<String> {
    let (mut order, mut shown) = (Vec::new(), FxHashMap::<&str, Vec<usize>>::default());
    for (number, statements) in (1..).zip(&overlays) {
        for statement in statements.iter() {
            let numbers = shown.entry(statement).or_default();
            if numbers.is_empty() {
                order.push(statement.as_str());
            }
            if numbers.last() != Some(&number) {
                numbers.push(number);
            }
        }
    }
    let group = |statements: &[&str]| match &shown[statements[0]] {
        numbers if numbers.len() == overlays.len() => statements.join("\n"),
        numbers => {
            let range = |run: &[usize]| match run {
                [first, .., last] => format!("{first}-{last}"),
                _ => run[0].to_string(),
            };
            let ranges: Vec<String> = numbers.chunk_by(|a, b| a + 1 == *b).map(range).collect();
            format!("\\only<{}>{{\n  {}\n}}", ranges.join(","), statements.join("\n  "))
        }
    };
    order.chunk_by(|a, b| shown[a] == shown[b]).map(group).collect()
}
