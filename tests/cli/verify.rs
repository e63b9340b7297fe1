//! `verify` with several circuits, as a table or CSV, and with a tolerance.

use serde_json::json;

use super::shell::Shell;
use crate::common::snapshot;

#[test]
fn each_circuit_gets_the_answer_that_it_gets_alone() {
    let shell = Shell::new();
    shell.stdout("fftc netlist fft:4,dif -o right.net; fftc netlist fft:4,sign=- -o wrong.net");
    shell.write("broken.net", &shell.read("right.net").replace("butterfly", "butterfly\u{1b}"));
    let names = ["broken.net", "right.net", "wrong.net", "missing.net", "fft:8", "fft:4,mod=17"];
    let command = format!("fftc verify {} --against fft:4", names.join(" "));
    let (rows, status) = shell.json(&format!("{command} --json"));
    let rows = rows.as_array().unwrap();
    let equal = Vec::from_iter(rows.iter().map(|row| &row["equal"]));
    assert_eq!((json!(equal), status), (json!([null, true, false, null, false, true]), 2));

    let text = String::from_utf8(shell.run(&command).stdout).unwrap();
    assert!(text.ends_with("\n6 circuits: 2 right, 2 wrong, 2 not checked\n"), "{text}");
    assert!(!text.contains('\u{1b}'));
    for (name, row) in names.iter().zip(rows) {
        let alone = format!("fftc verify {name} --against fft:4");
        if row["equal"].is_null() {
            assert!(row["circuit"] == *name && row["error"].as_str().unwrap().contains(name));
            assert!(row.as_object().unwrap().keys().eq(rows[1].as_object().unwrap().keys()));
        } else {
            let (mut expected, _) = shell.json(&format!("{alone} --json"));
            (expected["circuit"], expected["error"]) = (json!(name), json!(null));
            assert_eq!(*row, expected);
        }
    }
}

#[test]
fn the_status_is_the_highest_of_any_circuit() {
    let shell = Shell::new();
    for (circuits, status) in [("dft:4 fft:4", 0), ("ifft:4 fft:4", 1), ("no.net ifft:4", 2)] {
        // Standard input can be read only once.
        let command = format!("fftc netlist fft:4 | fftc verify {circuits} --against - --json");
        assert_eq!(shell.json(&command).1, status, "{circuits}");
    }
    assert!(shell.refusal("fftc verify fft:4 dft:4 --against no.net").contains("no.net"));
    shell.refusal("fftc verify fft:4 dft:4 --against fft:4 --arith mod:7");
}

#[test]
fn a_tolerance_bounds_the_absolute_error() {
    let shell = Shell::new();
    let exact = shell.stdout("fftc netlist fft:2");
    // Each output is off by 0.001·a1, and the inputs have magnitudes near 1.
    shell.write("near.net", &exact.replace("w2^0", "1.001"));
    for (option, is_equal) in [
        ("", false),
        ("--tolerance 0", false),
        ("--tolerance 3e-4", false),
        ("--tolerance 1.5e-3", true),
    ] {
        let (one, _) = shell.json(&format!("fftc verify near.net --against fft:2 {option} --json"));
        let (two, _) =
            shell.json(&format!("fftc verify near.net dft:2 --against fft:2 {option} --json"));
        let equal = json!([one["equal"], two[0]["equal"], two[1]["equal"]]);
        assert_eq!(equal, json!([is_equal, is_equal, true]), "{option}");
    }
    let fixed = "fftc verify fft:16,dif --against fft:16 --arith q1.15";
    assert_eq!(shell.run(fixed).status.code(), Some(1));
    assert!(shell.stdout(&format!("{fixed} --tolerance 1e-3")).ends_with("to within 0.001\n"));
}

#[test]
fn a_meaningless_tolerance_is_refused() {
    let shell = Shell::new();
    for circuits in ["fft:4", "fft:4 dft:4"] {
        for (options, cause) in [
            ("-1e-3", "at least 0"),
            ("nan", "finite"),
            ("inf", "finite"),
            ("0 --arith mod:17", "modulo 17"),
        ] {
            let command = format!("fftc verify {circuits} --against fft:4 --tolerance {options}");
            assert!(shell.refusal(&command).contains(cause), "{command}");
        }
    }
}

#[test]
fn a_class_gets_a_table() {
    let shell = Shell::with_circuits();
    let model = shell.read("examples/split_radix.net");
    let typed = model.replace("w8^1", "0.7071+0.7071i").replace("w8^3", "-0.7071+0.7071i");
    shell.stdout("mkdir class class/folder.net; fftc netlist ifft:8 -o class/inverse.net");
    shell.stdout(
        "fftc netlist fft:4 -o class/small.net; fftc netlist fft:8,mod=17 -o class/modular.net",
    );
    shell.stdout(r"printf '\0\377\1\2' > class/binary.net; truncate -s 2G class/huge.net; touch 8");
    for (name, text) in [
        ("model", &*model),
        ("typed", &typed),
        ("mistake", &typed.replace("d1 d3 twiddle=i", "d1 d3 twiddle=-i")),
        ("twice", &model.replace("e1 f1 =", "e0 f1 =")),
        ("overflow", &model.replace("=i", "=1e308").replace("w8^1", "1e308")),
        ("real", &model.replace("= input", "= input kind=real")),
        ("empty", ""),
        ("pdf", "%PDF-1.7\n1 0 obj\n"),
    ] {
        shell.write(&format!("class/{name}.net"), text);
    }
    let lines = "export LC_ALL=C; fftc verify class/* missing.net 8 --against fft:8
        fftc verify class/typed.net class/mistake.net --against fft:8 --tolerance 1e-3
        fftc verify class/inverse.net --against fft:8
        fftc verify class/typed.net --against fft:8";
    snapshot!("cli_verify", shell.transcript(lines));
}

#[test]
fn csv_keeps_a_users_text_as_text() {
    let shell = Shell::with_circuits();
    let model = shell.read("examples/split_radix.net");
    shell.write("=1+1", &model.replace("w8^3", "w8^2"));
    shell.write("a,\"b\"\nc\u{1b}", &model.replace("u0 d0", &format!("@{} d0", "x".repeat(999))));
    let command = r#"fftc verify =1+1 a,* "$(printf 'x\377')" --against fft:8"#;
    let (rows, status) = shell.json(&format!("{command} -o grades.csv --json"));
    assert_eq!(
        (&rows[0]["circuit"], &rows[0]["mistake"]["line"], status),
        (&json!("=1+1"), &json!(30), 2)
    );
    let heading = "circuit,result,first_wrong,line,work,depth,multipliers,nontrivial_multipliers,largest_error,note\n";
    let expected = [
        heading.into(),
        format!("'=1+1,wrong,X3,30,29,5,5,1,{},", rows[0]["largest_error"]),
        "\"multiplies by w8^2, where it should multiply by w8^3\"\n".into(),
        "\"a,\"\"b\"\"\nc\\u{1b}\",not checked,,,,,,,,".into(),
        format!("\"line 15, column 1: '@{}...\"\n", "x".repeat(279)),
        "x\u{fffd},not checked,,,,,,,,the file's name is not UTF-8; rename it\n".into(),
    ];
    assert_eq!(shell.read("grades.csv"), expected.concat());
    assert_eq!(shell.run(&format!("{command} --format csv")).stdout, expected.concat().as_bytes());
    assert_eq!(String::from_utf8(shell.run(command).stdout).unwrap().lines().count(), 6);

    let alone = shell.stdout("fftc verify fft:2 --against fft:2 --arith mod:5 --format csv");
    assert_eq!(alone, format!("{heading}fft:2,right,,,3,2,1,0,,\n"));
    assert!(shell.refusal("fftc verify fft:2 --against fft:2 -o a.xlsx").contains(".csv"));
    for (file, cause) in [("a.net", "cannot be written as .net"), ("a.json", "contradicts")] {
        let command = format!("fftc verify fft:2 --against fft:2 --format csv -o {file}");
        assert!(shell.refusal(&command).contains(cause), "{file}");
    }
}

#[test]
fn a_note_says_whether_a_name_was_read_as_a_file() {
    let shell = Shell::new();
    shell.stdout("echo 1,2 | tee integers ones 2");
    for (command, output, note) in [
        ("sim fft:2 --input integers", "y0 = 3", "read as a file"),
        ("sim fft:2 --input ones", "y0 = 2", "read as a generator"),
        ("verify 2 --against fft:2", "equal", "2 is read as a spec"),
    ] {
        let run = shell.run(&format!("fftc {command}"));
        assert!(String::from_utf8_lossy(&run.stdout).contains(output), "{command}");
        assert!(String::from_utf8_lossy(&run.stderr).contains(note), "{command}");
    }
}

#[test]
fn the_wire_that_a_grade_names_can_be_found_in_a_picture() {
    let shell = Shell::with_circuits();
    let picture =
        shell.stdout("fftc draw examples/split_radix.net --names --cone x3 --format text");
    let count = |name: &str| picture.split_whitespace().filter(|word| *word == name).count();
    assert_eq!([count("X3"), count("X7"), count("X0")], [1, 0, 0], "{picture}");
}
