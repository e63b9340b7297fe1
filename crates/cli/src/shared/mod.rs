//! What several commands need.

pub(crate) mod address_space;
#[cfg(unix)]
pub(crate) mod children;
pub(crate) mod circuit;
pub(crate) mod command_line;
pub(crate) mod exchange;
pub(crate) mod failure;
pub(crate) mod input;
pub(crate) mod interrupt;
pub(crate) mod lanes;
pub(crate) mod machine;
pub(crate) mod output;
pub(crate) mod plot;
pub(crate) mod printable;
pub(crate) mod python;
pub(crate) mod reading;
pub(crate) mod report;
pub(crate) mod results;
pub(crate) mod trial_log;
pub(crate) mod work;

/// How a command that did not fail came out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Answer {
    /// Exit status 0.
    Clear,
    /// Exit status 1: answered, but not with one explanation.
    Unclear,
}
