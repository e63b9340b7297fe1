//! `fftc convolve`.

use anyhow::{Result, ensure};
use fft_circuit::Complex64;
use fft_circuit::arith::{AnyComplex, ByValue, Modular};
use fft_circuit::convolve::{self, Wrap};
use fft_circuit::vectors::{Element, Reader};

use crate::shared::Answer;
use crate::shared::input::ReadArgs;
use crate::shared::machine::ArithArg;
use crate::shared::printable::Printable;
use crate::shared::report::note;
use crate::shared::results::{ResultArgs, Shape};

/// Multiply two polynomials through a convolution circuit
#[derive(clap::Args)]
#[command(
    after_help = "Integer coefficients give exactly the right integers, or an error. With --arith mod:auto the \
                  modulus is chosen large enough for that, and the results keep their signs.\n\n\
                  Example:\n  fftc convolve 9,-10,7,6 -5,4,0,-2"
)]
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
    args.results.declare_with(&[])?;
    ensure!(!args.read.given.has("imag"), "--imag is for one input, and convolve has two");
    let (wrap, what) = match (args.cyclic, args.negacyclic) {
        (true, _) => (Wrap::Cyclic, "the product modulo x^N - 1"),
        (_, true) => (Wrap::Negacyclic, "the product modulo x^N + 1"),
        _ => (Wrap::Linear, "the product"),
    };
    match args.arith.or_double().by_value() {
        ByValue::Complex(arithmetic) => args.complex(wrap, what, &arithmetic),
        ByValue::Modular(arithmetic) => args.modular(wrap, what, &arithmetic),
    }
}

impl Args {
    fn complex(&self, wrap: Wrap, what: &str, arithmetic: &AnyComplex) -> Result<Answer> {
        let (a, b): (Vec<Complex64>, _) =
            (self.coefficients(&self.a)?, self.coefficients(&self.b)?);
        let product = convolve::complex(&a, &b, wrap, arithmetic)?;
        ensure!(
            product.iter().all(|y| y.is_finite()),
            "the product is not finite; scale the coefficients down"
        );
        self.print(&product, what, &|| Ok(convolve::rounding_errors(&a, &b, wrap, arithmetic)?))
    }

    fn modular(&self, wrap: Wrap, what: &str, arithmetic: &Modular) -> Result<Answer> {
        let (a, b) = (self.coefficients(&self.a)?, self.coefficients(&self.b)?);
        let exact = || Ok(Vec::new());
        if arithmetic.is_auto() {
            return self.print(&convolve::integers(&a, &b, wrap)?, what, &exact);
        }
        let what = format!("the remainders of {what}");
        self.print(&convolve::modular(&a, &b, wrap, arithmetic)?, &what, &exact)
    }

    fn coefficients<T: Element>(&self, source: &str) -> Result<Vec<T>> {
        let mut reader = Reader::open(source, &self.read.options(1)?)?;
        let coefficients = reader.read_all()?;
        reader.notes().iter().for_each(note);
        Ok(coefficients)
    }

    fn print<T: Printable>(
        &self,
        product: &[T],
        what: &str,
        errors: &dyn Fn() -> Result<Vec<f64>>,
    ) -> Result<Answer> {
        let heading =
            format!("# y[k] is the coefficient of x^k in {what}; natural order, scale 1\n");
        let mut results = self.results.open(Shape {
            key: "outputs",
            letter: 'y',
            len: product.len(),
            hex: None,
            heading,
        })?;
        let errors = if results.is_for_people() { errors()? } else { Vec::new() };
        results.write(product, &errors)?;
        results.finish(&convolve::to_json(&[]), "")?;
        Ok(Answer::Clear)
    }
}
