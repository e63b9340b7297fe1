//! Telling the user what went wrong.

use std::io::Write;
use std::process::ExitCode;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use anstream::stderr;
use clap::builder::styling::AnsiColor;
use fft_circuit::arith::ArithError;
use fft_circuit::campaign::CampaignError;
use fft_circuit::convolve::ConvolveError;
use fft_circuit::draw::DrawError;
use fft_circuit::fault::FaultError;
use fft_circuit::load::LoadError;
use fft_circuit::netlist::NetlistError;
use fft_circuit::sim::SimError;
use fft_circuit::vectors;
use fft_circuit::verilog::VerilogError;

use super::output;
use super::report::note;

/// Prints the error, in colour if standard error is a terminal that wants it.
pub(crate) fn report(error: &anyhow::Error) -> ExitCode {
    if output::all_are_closed() {
        return ExitCode::SUCCESS; // the reader, `head` perhaps, has all that it wants
    }
    if let Some(error) = error.downcast_ref::<vectors::Error>() {
        error.notes().iter().for_each(note);
    }
    let style = AnsiColor::BrightRed.on_default().bold();
    let text = match error.downcast_ref() {
        Some(LoadError::Netlist { path, error, .. }) => with_caret(path, error),
        _ => format!("{style}error{style:#}: {}", message(error)),
    };
    let _ = writeln!(stderr(), "{text}");
    ExitCode::from(2)
}

/// The error with its causes and advice, as plain text.
pub(crate) fn message(error: &anyhow::Error) -> String {
    format!("{error:#}{}", advice(error))
}

/// What follows an error of the library, which names no flags: the flags that would help.
fn advice(error: &anyhow::Error) -> &'static str {
    let (mut fault, mut arithmetic) = (error.downcast_ref(), error.downcast_ref());
    match error.downcast_ref() {
        Some(CampaignError::TooManySets { .. }) => return "; sample them with --trials",
        Some(CampaignError::TooManyTrials(_) | CampaignError::TooManyTrialsInAll(_)) => {
            return "; give fewer --trials";
        }
        Some(CampaignError::Fault(cause)) => fault = Some(cause),
        _ => {}
    }
    match error.downcast_ref() {
        Some(ConvolveError::Precision(_)) => return "; use --arith mod:auto",
        Some(ConvolveError::TooLarge(_)) => return ", or use --arith mod:M for their remainders",
        _ => {}
    }
    match error.downcast_ref() {
        Some(DrawError::TooLarge { .. }) => {
            return "; `fftc draw` can show a part, with --only-rows 0-15, --only-stages 1-3 or \
                    --cone UNIT";
        }
        Some(DrawError::Unit(cause)) => fault = Some(cause),
        Some(DrawError::Arithmetic(cause)) => arithmetic = Some(cause),
        _ => {}
    }
    if matches!(error.downcast_ref(), Some(SimError::ParallelBlockFloatingPoint))
        || matches!(error.downcast_ref(), Some(VerilogError::BlockFloatingPoint))
    {
        ", as in --butterflies 1"
    } else if fault.is_some_and(FaultError::needs_integer_words) {
        "; use fixed point, as in --arith q1.15, or mod:M"
    } else if arithmetic.is_some_and(ArithError::is_constant_without_residue) {
        " in place of --arith, so that its constants are worked out modulo M"
    } else {
        ""
    }
}

fn with_caret(path: &str, error: &NetlistError) -> String {
    let (line, span) = error.excerpt();
    let snippet = Snippet::source(line)
        .line_start(error.line())
        .path(path)
        .annotation(AnnotationKind::Primary.span(span));
    Renderer::styled().render(&[Level::ERROR.primary_title(error.message()).element(snippet)])
}
