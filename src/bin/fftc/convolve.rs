//! `fftc convolve`.

use anyhow::{Result, ensure};
use fft_circuit::Complex64;
use fft_circuit::arith::{AnyArithmetic, F32, F64};
use fft_circuit::convolve::{self, Wrap};
use fft_circuit::vectors::{Element, Reader};
use serde_json::Map;

use crate::shared::Answer;
use crate::shared::input::ReadArgs;
use crate::shared::machine::ArithArg;
use crate::shared::output::note;
use crate::shared::printable::Printable;
use crate::shared::results::{ResultArgs, Shape};

/// Multiply two polynomials through a convolution circuit
///
/// Integer coefficients give exactly the right integers, or an error. With --arith mod:auto the
/// modulus is chosen large enough for that, and the results keep their signs.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fftc convolve 9,-10,7,6 -5,4,0,-2")]
pub(crate) struct Args {
    /// Coefficients from the constant term up: a list or a file
    #[arg(allow_hyphen_values = true)]
    a: String,
    /// The other polynomial
    #[arg(allow_hyphen_values = true)]
    b: String,
    #[command(flatten)]
    arith: ArithArg,
    /// Multiply modulo x^N - 1
    #[arg(long)]
    cyclic: bool,
    /// Multiply modulo x^N + 1
    #[arg(long, conflicts_with = "cyclic")]
    negacyclic: bool,
    #[command(flatten)]
    results: ResultArgs,
    #[command(flatten)]
    read: ReadArgs,
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    let (wrap, what) = match (args.cyclic, args.negacyclic) {
        (true, _) => (Wrap::Cyclic, "the product modulo x^N - 1"),
        (_, true) => (Wrap::Negacyclic, "the product modulo x^N + 1"),
        _ => (Wrap::Linear, "the product"),
    };
    if let AnyArithmetic::Modular(modular) = args.arith.arith {
        let (a, b) = (args.coefficients(&args.a)?, args.coefficients(&args.b)?);
        return match modular.is_auto() {
            true => args.print(&convolve::integers(&a, &b, wrap)?, what),
            false => args.print(
                &convolve::modular(&a, &b, wrap, &modular)?,
                &format!("the remainders of {what}"),
            ),
        };
    }
    let (a, b): (Vec<Complex64>, _) = (args.coefficients(&args.a)?, args.coefficients(&args.b)?);
    let product = match args.arith.arith {
        AnyArithmetic::Fixed(fixed) => convolve::complex(&a, &b, wrap, &fixed)?,
        AnyArithmetic::F32 => convolve::complex(&a, &b, wrap, &F32)?,
        _ => convolve::complex(&a, &b, wrap, &F64)?,
    };
    ensure!(
        product.iter().all(|y| y.is_finite()),
        "the product is not finite; scale the coefficients down"
    );
    args.print(&product, what)
}

impl Args {
    fn coefficients<T: Element>(&self, source: &str) -> Result<Vec<T>> {
        let mut reader = Reader::open(source, &self.read.options(1))?;
        let coefficients = reader.read_all()?;
        reader.notes().iter().for_each(note);
        Ok(coefficients)
    }

    fn print<T: Printable>(&self, product: &[T], what: &str) -> Result<Answer> {
        let heading =
            format!("# y[k] is the coefficient of x^k in {what}; natural order, scale 1\n");
        let mut results = self.results.open(Shape {
            key: "outputs",
            letter: 'y',
            len: product.len(),
            hex: None,
            heading,
        })?;
        results.write(product)?;
        results.finish(&Map::new(), "")?;
        Ok(Answer::Clear)
    }
}
