//! `fftc compare`: the cost and the accuracy of each kind of core, in several arithmetics.

use anyhow::{Context, Result};
use fft_circuit::arith::AnyArithmetic;
use fft_circuit::fold::{Folding, Resources};
use fft_circuit::load::MemoryEstimate;
use fft_circuit::sim::{AnySimulator, Sqnr};
use fft_circuit::vectors::{Options, Reader};
use fft_circuit::{Circuit, Complex64, Simulator};
use serde_json::{Value, json};
use tabwriter::Alignment;

use crate::shared::Answer;
use crate::shared::circuit::CircuitArg;
use crate::shared::input::for_circuit;
use crate::shared::machine::{Side, with_simulator};
use crate::shared::report::{ReportArgs, note, table};

/// The noise has about this many samples, and at least one vector.
const NOISE_SAMPLES: usize = 1 << 14;

/// Compare parallel, streaming and in-place cores in cost and accuracy
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fftc compare fft:1024\n  fftc compare rfft:1024 --bits 12,16 --butterflies 1,2 --tone 9.5,-40dB"
)]
pub(crate) struct Args {
    #[command(flatten)]
    circuit: CircuitArg,
    /// Word lengths, each with scale=half and with scale=block
    #[arg(long, value_name = "W", value_delimiter = ',', default_value = "12,16,24", value_parser = clap::value_parser!(u32).range(3..=52))]
    bits: Vec<u32>,
    /// An arithmetic to use instead, such as q1.15,guard=2 or mod:3329 (repeatable)
    #[arg(long, value_name = "ARITHMETIC", conflicts_with = "bits")]
    arith: Vec<AnyArithmetic>,
    /// The lanes of each streaming core [default: 1]
    #[arg(long, value_name = "P", value_delimiter = ',')]
    lanes: Vec<usize>,
    /// The butterflies of each in-place core [default: 1]
    #[arg(long, value_name = "B", value_delimiter = ',')]
    butterflies: Vec<usize>,
    /// The tone's bin and level, as for the input tone:K [default: N/8 + 0.3, at -6 dB]
    #[arg(long, value_name = "K[,LEVELdB]", allow_hyphen_values = true)]
    tone: Option<String>,
    #[command(flatten)]
    report: ReportArgs,
}

struct Row {
    folding: Option<Folding>,
    arithmetic: String,
    cycles_per_vector: u64,
    resources: Resources,
    /// Modulo M there is no error to measure.
    accuracy: Option<Accuracy>,
}

#[derive(Clone, Copy)]
struct Accuracy {
    /// In dB: the SQNR on noise, the SQNR on the tone, and the spurious-free range on the tone.
    /// A figure is `None` if every sample of its input rounds to zero.
    decibels: [Option<f64>; 3],
    overflows: u64,
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    args.report.declare_with(&[])?;
    let circuit = args.circuit.load(MemoryEstimate::FOLDED_CORE.keeping_graph())?;
    let tone = args.tone.clone().unwrap_or_else(|| format!("{}.3,-6dB", circuit.inputs() / 8));
    let (tone, mut rows) = (format!("tone:{}", tone.trim_start_matches("tone:")), Vec::new());
    for arithmetic in arithmetics(args, &circuit)? {
        let simulator = match AnySimulator::new(&circuit, arithmetic) {
            Ok(simulator) => simulator,
            Err(error) if args.arith.is_empty() => {
                note(error);
                continue;
            }
            Err(error) => return Err(error.into()),
        };
        // Every core of one circuit gives the same bits.
        let accuracy = match &simulator {
            AnySimulator::Complex(simulator) => Some(accuracy(&circuit, simulator, &tone)?),
            AnySimulator::Modular(_) => None,
        };
        let has_exponents = with_simulator!(simulator, own => own.has_exponents());
        drop(simulator);
        for (folding, was_asked_for) in foldings(args) {
            if has_exponents && folding.and_then(Folding::butterflies).is_none() {
                if was_asked_for {
                    note("only in-place cores have rows in block floating point");
                }
                continue;
            }
            match row(&circuit, arithmetic, folding, accuracy) {
                Ok(row) => rows.push(row),
                Err(error) if was_asked_for => return Err(error),
                Err(error) => note(format!("no {} core: {error:#}", kind(folding))),
            }
        }
    }
    anyhow::ensure!(!rows.is_empty(), "{} has no core in these arithmetics", circuit.name());
    if args.tone.is_some() && rows.iter().all(|row| row.accuracy.is_none()) {
        note("--tone is not used, since a core modulo M has no error to measure");
    }
    let json = || rows.iter().map(|row| row.to_json(circuit.name(), &tone)).collect();
    args.report.write(json, || text(&rows, &tone))?;
    Ok(Answer::Clear)
}

fn arithmetics(args: &Args, circuit: &Circuit) -> Result<Vec<AnyArithmetic>> {
    if !args.arith.is_empty() {
        let is_float = |own: &AnyArithmetic| matches!(own, AnyArithmetic::F32 | AnyArithmetic::F64);
        anyhow::ensure!(
            !args.arith.iter().any(is_float),
            "a core computes in fixed point or modulo M, not in floating point"
        );
        return Ok(args.arith.clone());
    } else if let Some(own) = AnyArithmetic::of_circuit(circuit) {
        return Ok(vec![own]);
    }
    let both = |bits: &u32| ["half", "block"].map(|scale| format!("q1.{},scale={scale}", bits - 1));
    Ok(args.bits.iter().flat_map(both).map(|text| text.parse()).collect::<Result<_, _>>()?)
}

/// Each core, and whether the user named it.
fn foldings(args: &Args) -> Vec<(Option<Folding>, bool)> {
    let mut foldings = vec![(None, false)];
    for (sizes, folding) in
        [(&args.lanes, Folding::new as fn(_) -> _), (&args.butterflies, Folding::in_place)]
    {
        let used = if sizes.is_empty() { &[1][..] } else { sizes };
        foldings.extend(used.iter().map(|&size| (Some(folding(size)), !sizes.is_empty())));
    }
    foldings
}

fn row(
    circuit: &Circuit,
    arithmetic: AnyArithmetic,
    folding: Option<Folding>,
    accuracy: Option<Accuracy>,
) -> Result<Row> {
    let core = folding
        .into_iter()
        .try_fold(AnySimulator::new(circuit, arithmetic)?, AnySimulator::fold)?;
    let (arithmetic, cost) = with_simulator!(core, own => (own.arithmetic(), own.cost()));
    let (cycles_per_vector, resources) = match cost {
        Some(cost) => (cost.cycles_per_vector, cost.resources),
        None => (1, with_simulator!(core, own => own.resources())),
    };
    Ok(Row {
        folding,
        arithmetic,
        cycles_per_vector,
        resources: resources.context("it has too many registers")?,
        accuracy,
    })
}

fn accuracy(circuit: &Circuit, simulator: &Simulator<Complex64>, tone: &str) -> Result<Accuracy> {
    let options = || for_circuit(Options::new(simulator.inputs()), simulator, Side::Input);
    let [input, _] = simulator.word_formats().context("floating point has no words")?;
    let half_scale = f64::from(input.width as i32 - input.fraction_bits as i32 - 2).exp2();
    let noise = format!("random:{}", NOISE_SAMPLES.div_ceil(simulator.inputs()));
    let mut overflows = 0;
    let mut measure = |source: &str, options: Options| -> Result<[Option<f64>; 2]> {
        let inputs: Vec<Complex64> = Reader::open(source, &options)?.read_all()?;
        if simulator.quantise(&inputs)?.iter().all(|&sample| sample == Complex64::ZERO) {
            note(format!("{source} rounds to zero in {}", simulator.arithmetic()));
            return Ok([None; 2]);
        }
        let (run, sqnr) = (simulator.run(&inputs)?, Sqnr::new(circuit, simulator)?);
        let mut sqnr = sqnr.context("this arithmetic has no noise")?;
        sqnr.add(&inputs, &run.with_exponents())?;
        overflows += run.overflows;
        Ok([sqnr.decibels(), sqnr.spurious_free_decibels()].map(Some))
    };
    let [on_noise, _] = measure(&noise, options().amplitude(half_scale))?;
    let [on_tone, spurious_free] = measure(tone, options())?;
    Ok(Accuracy { decibels: [on_noise, on_tone, spurious_free], overflows })
}

fn kind(folding: Option<Folding>) -> &'static str {
    match folding.map(Folding::butterflies) {
        None => "parallel",
        Some(None) => "streaming",
        Some(Some(_)) => "in-place",
    }
}

impl Row {
    fn lanes(&self) -> Option<usize> {
        self.folding.filter(|folding| folding.butterflies().is_none()).map(Folding::lanes)
    }

    fn to_json(&self, circuit: &str, tone: &str) -> Value {
        let mut object = json!({
            "circuit": circuit,
            "core": kind(self.folding),
            "lanes": self.lanes(),
            "butterflies": self.folding.and_then(Folding::butterflies),
            "arithmetic": self.arithmetic,
            "cycles_per_vector": self.cycles_per_vector,
        });
        for (key, value) in json!(self.resources).as_object().into_iter().flatten() {
            object[key] = value.clone();
        }
        for (k, key) in ["sqnr_db", "tone_sqnr_db", "sfdr_db"].into_iter().enumerate() {
            object[key] = self.accuracy.and_then(|own| own.decibels[k]).into();
        }
        object["tone"] = self.accuracy.map(|_| tone).into();
        object["overflows"] = self.accuracy.map_or(0, |own| own.overflows).into();
        object
    }
}

fn text(rows: &[Row], tone: &str) -> Result<String> {
    let mut text = String::from(
        "core\tarithmetic\tcycles\tmultipliers\tmemory bits\tSQNR\ttone SQNR\tSFDR\t\n",
    );
    for row @ Row { folding, arithmetic, cycles_per_vector, resources, accuracy } in rows {
        let size = match (row.lanes(), folding.and_then(Folding::butterflies)) {
            (Some(lanes), _) => format!(", P = {lanes}"),
            (_, Some(butterflies)) => format!(", B = {butterflies}"),
            _ => String::new(),
        };
        let multipliers = match (resources.real_multipliers, resources.multiplier_bits) {
            (0, _) => "0".into(),
            (count, [a, b]) => format!("{count} ({a} x {b})"),
        };
        let decibels = [0, 1, 2].map(|k| match accuracy.map(|own| own.decibels[k]) {
            None | Some(Some(f64::INFINITY)) => "exact".into(),
            Some(None) => "-".into(),
            Some(Some(decibels)) => format!("{decibels:.1}"),
        });
        text += &format!(
            "{}{size}\t{arithmetic}\t{cycles_per_vector}\t{multipliers}\t{}\t{}\t\n",
            kind(*folding),
            resources.memory_bits,
            decibels.join("\t")
        );
        if accuracy.is_some_and(|own| own.overflows > 0) {
            note(format!("{arithmetic} overflows on these inputs"));
        }
    }
    let mut key =
        String::from("# cycles for each vector; real multipliers, with the bits of the largest\n");
    if rows.iter().any(|row| row.accuracy.is_some()) {
        key += &format!(
            "# in dB: SQNR on noise at half scale; SQNR and spurious-free range on {tone}\n"
        );
    }
    Ok(key + &table(&text, Alignment::Right)?)
}
