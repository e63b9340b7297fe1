//! Many injections, and their statistics.
//!
//! Each trial breaks a chip, hands the diagnosis nothing but that chip's inputs and outputs, and
//! scores the verdict against the truth. A trial depends only on its number and the seed, so the
//! results are the same on any number of threads, and in any number of shards.

mod answer;
mod equivalence;
mod population;
mod rates;
mod rig;
mod run;
mod setting;
mod summary;
mod table;
mod trial;

pub use population::{random_causes, random_faults};
pub(crate) use rates::{Cells, percent, percent_interval, table, wilson_interval};
pub use rig::{Rig, add_noise};
pub use run::{Campaign, Locator};
pub use setting::{CampaignError, Setting, Shard};
pub use summary::{Summary, to_json};
pub use table::to_text;
pub use trial::{Outcome, Trial};
