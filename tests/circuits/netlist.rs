//! Netlists read back, take edits, and forgive editors.

use fft_circuit::arith::F64;
use fft_circuit::{Complex64, Simulator, build, netlist};
use proptest::prelude::*;

use crate::common::signals::{noise, reals, relative_error};
use crate::common::{seeded, snapshot};

fn outputs(source: impl AsRef<[u8]>, input: &[Complex64]) -> Vec<Complex64> {
    Simulator::new(&netlist::parse(source).unwrap(), &F64).unwrap().run(input).unwrap().outputs
}

#[test]
fn as_written() {
    snapshot!("netlist_fft8", netlist::to_text(&build("fft:8").unwrap()));
    snapshot!("netlist_fft4_json", netlist::to_json(&build("fft:4").unwrap()));
    snapshot!("netlist_conv2x2", netlist::to_text(&build("conv:2x2").unwrap()));
}

/// With a = (1, 2, 3), stage 1 gives 1+2i, 1−2i, 5 and i. The radix-3 butterfly then transforms
/// (1+2i, −1+2i, 5), which gives 5+4i and two values whose sum is −2+2i and difference √3·(2+6i).
#[test]
fn version_1_always_opens() {
    let z = Complex64::new;
    let wanted = [
        z(-2.0, 2.0),
        z(2.0, 6.0) * 3f64.sqrt(),
        z(5.0, 3.5),
        z(-2.5, 0.25),
        z(0.125, -0.25),
        z(2.0, 0.0),
    ];
    for stored in
        [include_str!("../stored/version-1.net"), include_str!("../stored/version-1.json")]
    {
        assert!(relative_error(&outputs(stored, &reals(&[1.0, 2.0, 3.0])), &wanted) < 1e-15);
        let circuit = netlist::parse(stored).unwrap();
        assert_eq!(circuit.name(), "every \"kind\" of node");
        assert!(circuit.about().starts_with("Stored by the first release"));
    }
}

#[test]
fn an_edit_changes_the_result() {
    let (text, a) = (netlist::to_text(&build("fft:4").unwrap()), reals(&[0.0, 18.0, -15.0, 3.0]));
    let z = Complex64::new;
    assert_eq!(
        outputs(text.replace("w4^1", "w4^3"), &a),
        [z(6.0, 0.0), z(15.0, -15.0), z(-36.0, 0.0), z(15.0, 15.0)]
    );
    assert_eq!(
        outputs(text.replace("butterfly a1 a3", "butterfly a1 a1"), &a),
        reals(&[21.0, 15.0, -51.0, 15.0])
    );
}

#[test]
fn a_trip_through_an_editor_changes_nothing() {
    let circuit = build("fft:6,dif,sign=-").unwrap();
    let (text, wanted) =
        (netlist::to_text(&circuit), outputs(netlist::to_text(&circuit), &noise(6, 0)));
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let mut variants: Vec<Vec<u8>> = Vec::new();
    for text in [&text, &netlist::to_json(&circuit)] {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        variants.extend([
            utf16(&windows, u16::to_le_bytes),
            utf16(&windows, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            windows.into(),
        ]);
        variants.push(text.replace('\n', "\r").into());
    }
    let (heading, nodes) = text.split_once('\n').unwrap();
    let backwards = nodes
        .lines()
        .rev()
        .fold(format!("{heading}\n"), |text, line| text + line + "  # a remark\n");
    let loose = [
        text.to_uppercase(),
        text.replace(' ', " \t").replace('=', " = "),
        text.replace("^-", "^−"),
        text.replace(".add", ".r"),
        backwards,
    ];
    variants.extend(loose.map(String::into_bytes));
    variants.push([b"# \xdcbung 3\n", text.as_bytes(), b"\x1a"].concat());
    for (index, variant) in variants.iter().enumerate() {
        assert_eq!(outputs(variant, &noise(6, 0)), wanted, "variant {index}");
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn any_name_and_circuit_read_back(name: String, n in 1..40usize, family in prop::sample::select(vec!["fft", "ifft", "dht", "cconv", "horner"])) {
        let text = netlist::to_text(&build(&format!("{family}:{n}")).unwrap());
        let text = text.replacen(&format!("\"{family}:{n}\""), &serde_json::to_string(&name).unwrap(), 1);
        let circuit = netlist::parse(&text).unwrap();
        prop_assert_eq!(circuit.name(), name);
        prop_assert_eq!(netlist::to_text(&netlist::parse(netlist::to_json(&circuit)).unwrap()), text);
    }
}
