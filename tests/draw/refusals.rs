//! What cannot be drawn is refused with a reason, and whatever is accepted can be drawn.

use fft_circuit::arith::F64;
use fft_circuit::circuit::{Builder, Constant, Row, Sign, Twiddle};
use fft_circuit::draw::{DrawError, Drawing, Format, Style};
use fft_circuit::{Circuit, Complex64, Simulator, build};
use proptest::prelude::*;

use super::{command, draw, printed, texts};
use crate::common::{seeded, snapshot};

#[test]
fn each_refusal_names_its_cause_and_a_remedy() {
    let refused = [
        "fft:2048",
        "horner:100",
        "fft:961,radix=31",
        "fft:128 --format tikz",
        "fft:512 --format html",
        "fft:8 -o picture.jpg",
        "fft:8 --style flwo",
        "fft:8 --step 4",
        "fft:8 --only-rows 9-3",
        "fft:8 --only-stages 7",
        "fft:8 --cone s2.add9",
        "fft:8 --fault s4.add0",
        "fft:8 --fault s1.add0:re3=1",
        "fft:8 --format html --input random --arith q1.15",
        "fft:8 --format html --fault s1.add0:gain=2",
        "fft:8 --format html --input symbols",
        "fft:8 --style graph --format tikz",
        "fft:8 --style roots --input ramp",
        "fft:8 --style tree --fault s1.add0",
        "fft:128 --style tree",
        "fft:128 --style roots",
        "wht:8 --style roots",
        "conv:2x2 --style tree",
        "dft:4 --style butterfly",
        "wht:8 --style outline",
        "conv:2x2,method=direct --style outline",
        "fft:8 --letters f",
        "fft:8 --letters i,F",
        "fft:8 --letters in,out",
        "conv:2x2 --letters f,F",
        "conv:2x2 --letters p,P,r",
        "fft:8 --style butterfly --blank twiddles",
        "fft:8 --style tree --step 1",
        "fft:8 --style roots --blank values",
        "fft:8 --font-size 0",
        "fft:8 --font-size nan",
        "fft:8 --blank values",
        "wht:8 --blank twiddles",
        "fft:8 --exact --input random",
        "fft:8 --exact --input impulse --arith f32",
        "fft:8 --input symbols --arith mod:17",
        "fft:8 --beamer -o slides.pdf",
        "fft:8 --beamer --step 1",
    ];
    let messages = refused.map(|arguments| {
        let (picture, message) = printed(&mut command(arguments), 2);
        assert_eq!(picture, "");
        format!("$ fftc draw {arguments}\n{message}")
    });
    snapshot!("draw_refusals", messages.join("\n"));
}

#[test]
fn values_must_be_of_the_circuit_and_heat_a_share() {
    let (circuit, other) = (build("fft:8").unwrap(), build("fft:2").unwrap());
    let simulator = Simulator::new(&other, &F64).unwrap();
    let values =
        |len| Drawing::new(&circuit).values(&simulator.healthy(), &vec![Complex64::ONE; len]);
    assert!(matches!(values(8), Err(DrawError::Input(_))));
    assert!(matches!(values(2).unwrap().check(), Err(DrawError::Unfit(_))));
    let heat = [("s1.add0".parse().unwrap(), f64::NAN)];
    assert!(matches!(Drawing::new(&circuit).heat("", heat).check(), Err(DrawError::Unfit(_))));
}

#[test]
fn a_thousand_points_can_be_drawn_whole_and_a_huge_circuit_in_part() {
    assert_eq!(draw("fft:1024").matches("<g class=\"unit\">").count(), 10 * (1024 + 512));
    let labels = texts(&draw("fft:65536 --only-rows 0-15"), "text");
    assert!(["a32768", "stage 16", "y15"].iter().all(|label| labels.contains(&label.to_string())));
}

/// Each node as its kind, the rows it skips, whether a new stage starts, and the wires it reads.
type Recipe = Vec<(u8, u32, bool, [usize; 3])>;

/// Any operation on any earlier wires, with gaps between rows and wires that nothing reads.
fn tangle(recipe: &Recipe) -> Circuit {
    let mut builder = Builder::new("tangle");
    let mut wires = vec![builder.input(Row(2)), builder.input(Row(0))];
    let (mut earlier, mut row) = (0, 0);
    for &(kind, gap, new_stage, reads) in recipe {
        if new_stage || earlier == 0 {
            builder.next_stage();
            (earlier, row) = (wires.len(), 0);
        }
        let mut read = reads.map(|k| wires[k % earlier]);
        let ([u, v, _], root) = (read, Constant::root(8, 3));
        let rows = [1, 2, 3].map(|port| Row(row + port * gap));
        match kind {
            0 => wires.push(builder.add(rows[0], u, v)),
            1 => wires.push(builder.subtract(rows[0], u, v)),
            2 => wires.push(builder.multiply(rows[0], u, root)),
            3 => wires.push(builder.constant(rows[0], root)),
            4 => wires.extend(builder.butterfly([rows[0], rows[1]], [u, v], Twiddle::After(root))),
            _ => {
                builder.radix_butterfly(&rows, &mut read, Sign::Plus, Twiddle::Before(root));
                wires.extend(read);
            }
        }
        row = rows[2].0;
    }
    wires.iter().rev().step_by(2).chain(&wires[..1]).for_each(|&wire| builder.output(wire));
    builder.finish().unwrap()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_circuit_is_drawn_in_every_format_and_any_part_is_drawn_or_found_empty(
        recipe in prop::collection::vec((0..6u8, 1..3u32, any::<bool>(), any::<[usize; 3]>()), 0..12),
        style in prop::sample::select(vec![Style::Flow, Style::Box, Style::Recursive, Style::SignalFlow]),
        (row, stage) in (0..8u32, 0..4u32),
    ) {
        let circuit = tangle(&recipe);
        let drawing = || Drawing::new(&circuit).style(style).binary(true).critical_path(true);
        for format in [Format::Dot, Format::Svg, Format::Tikz, Format::Text, Format::Html] {
            prop_assert!(drawing().render(format).is_ok());
        }
        prop_assert!(drawing().style(Style::Graph).render(Format::Dot).is_ok());
        // These may refuse a circuit, but never panic.
        for figure in [Style::Tree, Style::Roots, Style::Butterfly] {
            let result = Drawing::new(&circuit).style(figure).render(Format::Text);
            prop_assert!(matches!(result, Ok(_) | Err(DrawError::Unfit(_))));
        }
        for part in [drawing().rows(row..=row + 3), drawing().stages(stage..=stage + 1)] {
            if let Err(error) = part.render(Format::Text) {
                prop_assert!(error.to_string().contains("has nothing in it"), "{}", error);
            }
        }
    }
}
