//! The block diagram of a folded core.

mod blocks;
mod canvas;
mod in_place;
mod steps;
mod streaming;

use super::frame::Picture;
use super::subject::Subject;
use crate::draw::error::DrawError;
use crate::program::binding::Binding;

pub fn diagram(subject: &Subject, binding: &Binding) -> Result<Picture, DrawError> {
    match binding {
        Binding::Streaming(core) => streaming::diagram(subject, core),
        Binding::InPlace(core) => in_place::diagram(subject, core),
    }
}
