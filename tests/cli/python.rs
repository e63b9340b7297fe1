//! `fftc trace` and `fftc diagnose --python`.

use fft_circuit::{build, netlist};
use serde_json::{Value, json};

use super::shell::{ROOT, Shell};

const NTT: &str = "fft:16 --arith mod:998244353,generator=3";

fn shell() -> Shell {
    let shell = Shell::new();
    shell.stdout(&format!("cp '{ROOT}'/tests/tracing/*.py ."));
    shell
}

/// Each right function, and the circuit and arithmetic that it should equal.
fn right_functions(shell: &Shell) -> Vec<(String, &'static str)> {
    let mut functions = Vec::new();
    for file in ["plain.py", "arrays.py"] {
        for line in shell.read(file).lines() {
            let name = line.strip_prefix("def ").and_then(|rest| rest.split('(').next());
            match name.and_then(|name| Some((name, name.get(..4)?))) {
                Some((name, "fft_")) => functions.push((format!("{file}:{name}"), "fft:16,sign=-")),
                Some((name, "ntt_")) => functions.push((format!("{file}:{name}"), NTT)),
                _ => {}
            }
        }
    }
    assert!(functions.len() > 20);
    functions
}

/// The number of the line of wrong.py that is marked with a function's name.
fn marked_line(shell: &Shell, name: &str) -> usize {
    let is_marked = |line: &str| line.split("  # ").any(|comment| comment == name);
    shell.read("wrong.py").lines().position(is_marked).unwrap() + 1
}

/// The nodes of a netlist, without comments.
fn nodes(text: &str) -> Vec<&str> {
    let nodes = text.lines().filter(|line| line.contains(" = ") && !line.starts_with("about"));
    nodes.map(|line| line.split("  #").next().unwrap()).collect()
}

#[test]
#[ignore = "needs python3 and NumPy"]
fn a_right_function_has_a_right_circuit_and_raises_no_alarm() {
    let shell = shell();
    for (function, against) in right_functions(&shell) {
        shell.stdout(&format!("fftc trace {function} --size 16 -o mine.net"));
        shell.stdout(&format!("fftc verify mine.net --against {against}"));
        let (report, status) =
            shell.json(&format!("fftc diagnose {against} --python {function} --json"));
        assert_eq!(
            (&report["verdict"], &report["source"], status),
            (&json!("healthy"), &Value::Null, 0),
            "{function}"
        );
    }
}

#[test]
#[ignore = "needs python3 and NumPy"]
fn radix_2_code_gives_the_textbook_network() {
    let shell = shell();
    let in_time = "plain.py:fft_textbook plain.py:fft_recursive plain.py:fft_product_twice \
        plain.py:fft_two_arrays plain.py:fft_parts_inside plain.py:fft_noisy arrays.py:fft_recursive \
        arrays.py:fft_zeros arrays.py:fft_vectorised arrays.py:fft_views arrays.py:fft_parts";
    let in_frequency =
        "plain.py:fft_in_frequency plain.py:fft_parts_in_frequency arrays.py:fft_imported_names";
    for (functions, spec) in [(in_time, "fft:32,sign=-"), (in_frequency, "fft:32,dif,sign=-")] {
        let expected = netlist::to_text(&build(spec).unwrap());
        for function in functions.split(' ') {
            let traced = shell.stdout(&format!("fftc trace {function} --size 32"));
            assert_eq!(nodes(&traced), nodes(&expected), "{function}");
        }
    }
}

#[test]
#[ignore = "needs python3"]
fn a_traced_netlist_has_its_lines_and_works_in_every_command() {
    let shell = Shell::new();
    let file = "it's \"a\"\nfile.py";
    shell.write(
        file,
        "def f(x):\n    t = 0.5 * x[1]\n    return [x[0] + t,\n        x[0] - t, x[0] * x[1], 3]\n",
    );
    let text = shell.stdout(r#"fftc trace "$(echo it*)":f --size 2 | tee f.net"#);
    let place = "it's \"a\" file.py";
    assert!(
        text.contains(&format!("butterfly a0 a1 twiddle=1/2  # {place}:2, {place}:3, {place}:4\n")),
        "{text}"
    );
    let (document, _) = shell.json(r#"fftc trace "$(echo it*)":f --size 2 --json | tee f.json"#);
    let product = document["nodes"].as_array().unwrap().iter().find(|node| node["op"] == "product");
    assert_eq!(
        (&product.unwrap()["source"], &document["version"]),
        (&json!(format!("{file}:4")), &json!(2))
    );
    for netlist in ["f.net", "f.json"] {
        let (run, _) = shell.json(&format!("fftc sim {netlist} --input 3,4 --json"));
        assert_eq!(run["outputs"], json!([[[5, 0], [1, 0], [12, 0], [3, 0]]]));
    }

    let shell = self::shell();
    shell.stdout("fftc trace plain.py:fft_recursive --size 8 -o f.net && fftc draw f.net -o f.svg");
    shell.stdout("fftc schedule f.net --processors 2 && fftc verilog f.net --lanes 2 -o rtl");
    assert!(shell.stdout("fftc diagnose f.net --inject s2.add5").ends_with("located: s2.add5\n"));
}

#[test]
#[ignore = "needs python3 and NumPy"]
fn the_first_wrong_operation_is_named_at_the_smallest_size() {
    let shell = shell();
    let cases = [
        (
            "wrong_factor",
            4,
            "with n = 4, k = 1, multiplies by w4^-2, where it should multiply by w4^-1.",
        ),
        ("wrong_sign", 2, "adds, where it should subtract."),
        ("halves", 4, "combines a0 with a1, where it should combine a0 with a2."),
        ("wrong_term", 8, "k = 6, j = 7, multiplies by w8^0, where it should multiply by w8^-2."),
        ("reversed_outputs", 4, "puts the value of y2 in y1."),
        ("product", 2, "multiplies two signals, which is not linear."),
        ("offset", 2, "adds the constant 1 to a signal, which is not linear."),
        ("real_array", 2, "drops the imaginary part of a complex value."),
        ("wrong_part", 4, "k = 1, multiplies by w4^1, where it should multiply by w4^-1."),
        (
            "wrong_root",
            8,
            "k = 1, multiplies by w8^2 = 911660635, where it should multiply by w8^1 = 372528824.",
        ),
        ("one_size", 16, "scales y15 by −2."),
        ("conjugates", 2, "takes the complex conjugate of a signal."),
        ("mixed_parts", 2, "adds a real part to an imaginary part."),
        ("no_return", 2, "so its argument is taken for its result."),
        ("raises", 4, "with k = 3, raises IndexError: list index out of range."),
        ("hangs", 16, "with m = 1, is still running after the time limit of 3 s."),
        ("too_short", 16, "returns a sequence of length 15, where it should be 16."),
    ];
    for (name, size, ending) in cases {
        let circuit = if name == "wrong_root" { NTT } else { "fft:16,sign=-" };
        let (report, status) = shell
            .json(&format!("fftc diagnose {circuit} --python wrong.py:{name} --timeout 3 --json"));
        let (source, line) = (&report["source"], marked_line(&shell, name));
        let text = source["text"].as_str().unwrap_or_else(|| panic!("{name}: {report}"));
        assert!(
            text.starts_with(&format!("wrong.py:{line}")) && text.ends_with(ending),
            "{name}: {text}"
        );
        assert_eq!(
            [&source["file"], &source["lines"][0], &source["size"]],
            [&json!("wrong.py"), &json!(line), &json!(size)],
            "{name}"
        );
        assert_eq!(status, i32::from(report["verdict"] != "located"), "{name}");
    }

    let kem = "fft:256,negacyclic,out=bitrev,leaf=2 --arith mod:3329,root=17";
    let (report, _) = shell.json(&format!("fftc diagnose {kem} --python wrong.py:ml_kem --json"));
    let lines = report["source"]["lines"].as_array().unwrap();
    assert!(lines.contains(&json!(marked_line(&shell, "ml_kem"))), "{report}");

    let line = "fftc diagnose fft:4096,sign=- --python wrong.py:wrong_factor --draw fault.svg";
    assert_eq!(
        shell.json(&format!("{line} --json")).0["source"]["variables"],
        json!({ "n": 4, "k": 1 })
    );
    assert!(shell.stdout(line).contains(" | t = [cmath.exp(-4j * cmath.pi * k / n) * odd[k]"));
    let picture = shell.read("fault.svg");
    assert!(picture.contains("s2.mul3") && picture.contains("wrong.py:wrong_factor"));
}

#[test]
#[ignore = "needs python3 and NumPy"]
fn a_function_that_cannot_be_traced_has_its_line_named_and_is_measured() {
    let shell = shell();
    let cases = [
        ("rounds", "it rounds a signal"),
        ("branches", "it branches on a value that depends on the input"),
        ("library", "it passes signals to NumPy's fft"),
        ("converts", "it passes a signal to code that needs a plain number"),
        ("keeps_state", "may keep state between calls"),
        ("prints_and_branches", "it takes the absolute value of a signal"),
    ];
    for (name, reason) in cases {
        let place = format!("wrong.py:{}", marked_line(&shell, name));
        let message = shell.refusal(&format!("fftc trace wrong.py:{name} --size 8"));
        assert!(message.contains(&place) && message.contains(reason), "{name}: {message}");
        let (report, _) =
            shell.json(&format!("fftc diagnose fft:8,sign=- --python wrong.py:{name} --json"));
        assert!(report["not_traced"].as_str().unwrap().contains(reason), "{name}: {report}");
        assert!(
            report["source"].is_null()
                && report["measured"]["size"].is_u64()
                && report["verdict"] != "healthy",
            "{name}: {report}"
        );
    }
}

#[test]
#[ignore = "needs python3"]
fn a_function_that_cannot_be_loaded_is_an_error() {
    let shell = Shell::new();
    shell.write("syntax.py", "x = 1\ndef f(x:\n");
    shell.write("script.py", "x = 1\nn = int(input())\ndef f(x): return x\n");
    shell.write("json.py", "def f(x): return x\ndef g(x, inverse): pass\ndef h(x, a, b): pass\n");
    let cases = [
        ("none.py:f --size 4", "there is no file none.py"),
        ("json.py --size 4", "such as mine.py:fft"),
        ("json.py:fft --size 4", "json.py has no function fft; it defines f, g, h"),
        ("json.py:g --size 4", "needs the arguments x, inverse"),
        ("json.py:h --size 4", "needs the arguments x, a, b"),
        ("json.py:f --size 0", "with 1 to 65536 inputs, not 0"),
        ("json.py:f --size 4 --arith mod:auto", "in place of mod:auto"),
        ("syntax.py:f --size 4", "syntax.py:2 has a syntax error"),
        ("script.py:f --size 4", "script.py:2 raises EOFError"),
    ];
    for (arguments, expected) in cases {
        let message = shell.refusal(&format!("fftc trace {arguments}"));
        assert!(message.contains(expected), "{arguments}: {message}");
    }
    assert!(shell.refusal("fftc diagnose fft:4 --python syntax.py:f").contains("syntax.py:2"));
    assert!(
        shell
            .refusal("FFTC_PYTHON=false fftc trace json.py:f --size 4")
            .contains("FFTC_PYTHON is false")
    );
    shell.write("tested.py", "def f(x): return x\nassert f([1]) == [2]\n");
    shell.stdout("fftc trace tested.py:f --size 4");
    shell.stdout("fftc trace json.py:f --size 4 && test ! -e __pycache__");
}

#[test]
#[ignore = "needs python3"]
fn the_line_of_a_slip_is_among_those_reported() {
    let output =
        Shell::new().run(&format!("python3 -B '{ROOT}/tests/mutation/lines.py' fftc 1 60"));
    let [said, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success() && said.contains("wrong: {'slips': 60"), "{said}{errors}");
}
