//! Many injections, and their statistics.
//!
//! Each trial breaks a chip, hands the diagnosis nothing but that chip's inputs and outputs, and
//! scores the verdict against the truth. A trial depends only on its number and the seed, so the
//! results are the same on any number of threads, and in any number of shards.

mod equivalence;
mod population;
mod rig;
mod run;
mod setting;
mod summary;
mod trial;

pub use population::{random_causes, random_faults};
pub use rig::Rig;
pub use run::Campaign;
pub use setting::{CampaignError, Setting, Shard};
pub use summary::{Summary, to_json};
pub use trial::{Outcome, Trial};
