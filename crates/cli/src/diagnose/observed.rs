//! `--observed`: reading a chip's outputs, from a capture that may hold more than those.

use anyhow::{Result, bail};
use fft_circuit::diagnose::{DiagnoseError, LengthHint};
use fft_circuit::vectors::{Options, Reader};
use fft_circuit::{Diagnoser, Simulator};

use super::Args;
use crate::shared::input::{Source, for_circuit};
use crate::shared::machine::{Side, Value};
use crate::shared::report::note;

/// So many starts are listed in a note.
const SHOWN: usize = 8;

/// The options for outputs in vectors of `len`. A twin overrides the option that both sides share.
pub(super) fn options<V: Value>(
    args: &Args,
    len: usize,
    simulator: &Simulator<V>,
) -> Result<Options> {
    // The inputs' imaginary parts are never those of the outputs.
    let is_overridden = |name: &str| name == "imag" || args.twins.has(name);
    let shared = args.read.given.apply(Options::new(len).seed(args.read.seed), &is_overridden)?;
    Ok(for_circuit(args.twins.apply(shared, &|_| false)?, simulator, Side::Output))
}

/// What would fit an answer of the wrong length. `None` if its length is right.
pub(super) fn length_hint<V: Value>(
    simulator: &Simulator<V>,
    vectors: usize,
    samples: usize,
) -> Option<String> {
    Some(match LengthHint::of(simulator, vectors, samples)? {
        hint @ LengthHint::Interleaved => format!("{hint}, which --observed-rows joined reads"),
        hint => hint.to_string(),
    })
}

/// The outputs for these inputs.
pub(super) fn read<V: Value>(
    args: &Args,
    source: &str,
    diagnoser: &Diagnoser<V>,
    simulator: &Simulator<V>,
    inputs: &[V],
) -> Result<Vec<V>> {
    let len = simulator.outputs();
    let options = options(args, len, simulator)?.any_length();
    let capture =
        Source::new(Reader::open(source, &options)?, simulator, Side::Output).read_all()?;
    let vectors = inputs.len() / simulator.inputs();
    let (held, wanted) = (capture.len(), vectors * len);
    if (1..wanted).contains(&held)
        && let Some(hint) = length_hint(simulator, vectors, held)
    {
        bail!("{}; {hint}", DiagnoseError::Lengths { inputs: vectors, wanted, samples: held });
    } else if held <= wanted {
        return Ok(capture);
    }
    let lengths = format!("{held} samples were observed, where the inputs call for {wanted}");
    // A user who says where the outputs start is believed.
    let found =
        if args.twins.has("skip") { None } else { diagnoser.vector_starts(inputs, &capture)? };
    let starts = match found {
        Some(starts) => starts,
        None if args.twins.has("skip") || args.read.given.has("skip") => {
            (0..wanted).step_by(len).collect()
        }
        None => bail!(
            "{lengths}, and no stretch of them is like the circuit's outputs; say where those \
             start with --observed-skip N, or keep the valid ones with --observed-valid NAME{}",
            if held == 2 * wanted {
                ", or if re and im take turns, pass --observed-rows joined"
            } else {
                ""
            }
        ),
    };
    let mut places = format!("sample {}", starts[0]);
    if starts.windows(2).any(|pair| pair[1] != pair[0] + len) {
        let shown: Vec<String> = starts.iter().take(SHOWN).map(usize::to_string).collect();
        let more = if starts.len() > SHOWN { ", …" } else { "" };
        places = format!("samples {}{more}", shown.join(", "));
    }
    note(format!("{lengths}; the vectors start at {places}, and the other samples were left out"));
    Ok(starts.iter().flat_map(|&start| &capture[start..][..len]).copied().collect())
}
