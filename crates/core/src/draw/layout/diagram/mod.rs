//! The block diagram of a folded core.

mod blocks;
mod canvas;
mod in_place;
mod steps;
mod streaming;

use super::frame::Picture;
use super::legend::Sample;
use super::subject::Subject;
use crate::draw::error::DrawError;
use crate::draw::scene::Text;
use crate::plural::counted;
use crate::program::binding::Binding;

pub fn diagram(subject: &Subject, binding: &Binding) -> Result<Picture, DrawError> {
    let mut picture = match binding {
        Binding::Streaming(core) => streaming::diagram(subject, core),
        Binding::InPlace(core) => in_place::diagram(subject, core),
    }?;
    if subject.program.has_checks() {
        let checks = counted(subject.program.checksums().len(), "check");
        let words = format!(
            "not drawn: {checks}, with a multiplier on each port and an accumulator on each side"
        );
        picture.key.push((Sample::None, Text::words(words)));
    }
    Ok(picture)
}
