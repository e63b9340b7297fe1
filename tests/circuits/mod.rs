//! Every circuit computes what its definition says, and survives being written down.

mod analysis;
mod builder;
mod clock;
mod communication;
mod convolve;
mod definition;
mod families;
mod faults;
mod first_wrong;
mod fourier;
mod free_names;
mod grades;
mod known_answers;
mod ml_kem;
mod modular;
mod netlist;
mod parsers;
mod polynomials;
mod real;
