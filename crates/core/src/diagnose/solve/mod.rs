//! Finding the nets whose errors could explain a residual. This layer does not use hypotheses.
//!
//! [`Solver`] lists the operations that differ between complex values and residues.

mod candidates;
mod complex;
mod fit;
mod modular;
mod outliers;
mod solver;
mod two_sided_run;

pub(crate) use candidates::{LookUp, SingleUnits, UnitValues};
pub(crate) use complex::column_energies;
pub(crate) use fit::{LinearFit, NetErrors, Substitute, nets_in_span, span_with_residual};
pub(crate) use outliers::{Outlier, OutlierLimits, are_all_outliers, bias_limit, residual_outlier};
pub(crate) use solver::Solver;
pub(crate) use two_sided_run::TwoSidedRun;
