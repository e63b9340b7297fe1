//! The page to play with: the scene as SVG, the lowered circuit as JSON, and a script that
//! evaluates the one to restyle the other.

mod html;
mod scene;

pub(super) use html::{Start, still, write};
pub(super) use scene::scene;
