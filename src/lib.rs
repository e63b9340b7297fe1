//! The FFT butterfly network as a hardware circuit: build it, simulate it clock by clock, draw it,
//! break it, and find the broken adder from its inputs and outputs alone.
//!
//! A [`Circuit`] is an explicit dataflow graph, and everything else reads it. By default
//! `fft:N` computes y\[k\] = Σ a\[j\]·e^(+2πi·jk/N), in natural order and unscaled;
//! `fft:N,sign=-` is the transform of NumPy, MATLAB and FFTW.
//!
//! # A tour
//!
//! ```
//! use fft_circuit::arith::F64;
//! use fft_circuit::diagnose::Verdict;
//! use fft_circuit::draw::{Drawing, Format};
//! use fft_circuit::{Complex64, Diagnoser, Fault, Simulator};
//!
//! // Build: bit-reversal wiring, then two stages of two butterflies.
//! let circuit = fft_circuit::build("fft:4")?;
//! assert_eq!(circuit.stages(), 2);
//!
//! // Simulate, in an arithmetic of your choice. Vectors lie one after another in a slice.
//! let simulator = Simulator::new(&circuit, &F64)?;
//! let input = [0.0, 18.0, -15.0, 3.0].map(Complex64::from);
//! assert_eq!(simulator.run(&input)?.outputs[1], Complex64::new(15.0, 15.0));
//!
//! // Inject: a chip whose adder on row 3 of stage 1 is stuck at zero.
//! let faults: Vec<Fault> = vec!["s1.add3".parse()?];
//! let chip = simulator.inject(&faults)?;
//!
//! // Diagnose. The diagnoser has the healthy simulator, and sees only the chip's outputs.
//! let diagnoser = Diagnoser::new(&simulator);
//! let probe = diagnoser.probes(None)?;
//! let diagnosis = diagnoser.diagnose(&probe, &chip.run(&probe)?.outputs)?;
//! assert_eq!((diagnosis.verdict, &diagnosis.faults), (Verdict::Located, &faults));
//!
//! // Draw it, with the fault and all that it spoils.
//! let picture = Drawing::new(&circuit).faults(&diagnosis.faults).render(Format::Svg)?;
//! assert!(picture.contains("s1.add3"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Where next
//!
//! | To | See |
//! | --- | --- |
//! | Tick the clock and look at every wire | [`sim::Clock`], [`waveform`] |
//! | Work in fixed point or modulo M | [`arith`], [`sim::AnySimulator`], [`sim::Sqnr`] |
//! | Make a circuit of your own | [`circuit::Builder`], [`netlist`], [`verify`] |
//! | Make one from a Python function | [`trace`] |
//! | Count work and depth | [`analysis`] |
//! | Export hardware, parallel or streaming | [`verilog`], [`fold`] |
//! | Try thousands of faults | [`campaign`] |
//! | Flip random bits, and check for them | [`upset`], [`analysis::Checks`] |
//!
//! Without the default `cli` feature, nothing is compiled that only the `fftc` binary needs.

#[doc(inline)]
pub use fft_circuit_core::*;
