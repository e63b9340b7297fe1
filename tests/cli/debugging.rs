//! `diagnose` on somebody else's FFT: its JSON, the commands in its hints, and its pictures.

use serde_json::{Value, json};

use super::shell::Shell;

fn json_of(shell: &Shell, command: &str) -> Value {
    serde_json::from_slice(&shell.run(&format!("{command} --json")).stdout).unwrap()
}

#[test]
fn a_cause_and_a_convention_in_json() {
    let shell = Shell::new();
    let said = json_of(&shell, "fftc diagnose fft:16 --inject rom2:conj");
    assert_eq!(said["causes"], json!([{"name": "rom2", "model": "conj", "stages": [3, 4]}]));
    assert_eq!((said["faults"].as_array().unwrap().len(), &said["convention"]), (3, &Value::Null));

    let command = "fftc diagnose fft:16 --device 'fftc sim ifft:16 --fault s3.mul:conj --input -'";
    let (strict, any) =
        (json_of(&shell, command), json_of(&shell, &format!("{command} --any-convention")));
    assert_eq!((&strict["verdict"], &any["verdict"]), (&json!("unexplained"), &json!("located")));
    assert_eq!(
        (&strict["convention"], &strict["under_convention"]["causes"]),
        (&any["convention"], &any["causes"])
    );
    let convention = &any["convention"];
    assert_eq!(
        (&convention["spec"], &convention["scale"]),
        (&json!("fft:16,sign=-"), &json!([0.0625, 0.0]))
    );
    assert_eq!(any["causes"][0]["name"], "s3.mul");
}

#[test]
fn each_hint_ends_in_a_command_that_can_be_run() {
    let shell = Shell::new();
    for (options, last_line) in [
        ("--device 'fftc sim fft:8,sign=-,in=bitrev --input -'", "healthy"),
        ("--device 'fftc sim ifft:8 --fault s2.add5 --input -'", "located: s2.add5"),
        (
            "--arith mod:17,root=2 --device 'fftc sim fft:8 --arith mod:17,root=8 --input -'",
            "healthy",
        ),
        ("--inject mul:conj", "healthy"),
        ("--device \"fftc sim fft:8 --input - --format csv | sed 's/,.*/,0/; 1s/.*/re,im/'\"", ","),
    ] {
        let output = shell.run(&format!("fftc diagnose fft:8 {options}"));
        let report = String::from_utf8(output.stdout).unwrap();
        let hint = report.lines().find(|line| line.starts_with("Hint: ")).expect(&report);
        let next = shell.stdout(hint.split_once("un: ").unwrap().1);
        assert!(
            output.status.code() == Some(1) && next.lines().last().unwrap().contains(last_line),
            "{hint}\n{next}"
        );
    }
}

#[test]
fn a_cause_is_drawn_as_one_thing_and_its_stage_stands_out_in_the_chart() {
    let shell = Shell::new();
    shell.stdout("fftc diagnose fft:16 --inject s3.mul:conj --draw circuit.svg --plot chart.svg");
    let [circuit, chart] =
        ["circuit.svg", "chart.svg"].map(|name| std::fs::read_to_string(shell.path(name)).unwrap());
    assert_eq!(circuit.matches("s3.mul: Stage 3 uses the conjugates").count(), 1);
    assert!(!circuit.contains("more faults"));

    // The first map is 400 wide from 80, so stage 3 of 0 to 4 starts at 320.
    let chart = roxmltree::Document::parse(&chart).unwrap();
    let shaded = chart
        .descendants()
        .filter(|node| node.has_tag_name("rect") && node.attribute("width") == Some("80"));
    let starts: Vec<u32> =
        shaded.map(|node| node.attribute("x").unwrap().parse().unwrap()).collect();
    assert_eq!(starts.into_iter().filter(|&x| x < 480).collect::<Vec<_>>(), [320; 6]);
}

#[test]
fn a_campaign_on_causes_can_be_replayed() {
    let shell = Shell::new();
    shell.stdout("fftc campaign fft:16 --model 's*.mul:conj' -o trials.csv");
    let rows = std::fs::read_to_string(shell.path("trials.csv")).unwrap();
    let last = rows.lines().last().unwrap();
    assert!(rows.lines().count() == 4 && last.contains(",located,s4.mul:conj,exact,"), "{rows}");
    assert!(shell.stdout(&last[last.find("fftc").unwrap()..]).ends_with("located: s4.mul:conj\n"));
}

#[test]
fn the_other_sign_and_one_fault_are_not_taken_for_many_faults() {
    let shell = Shell::new();
    for (unit, probes) in [("s1.add1", 1), ("s2.add5", 1), ("s3.add5", 4), ("s3.add2", 4)] {
        let device = format!("--device 'fftc sim fft:8,sign=- --fault {unit} --input -'");
        let said = json_of(&shell, &format!("fftc diagnose fft:8 {device} --probes {probes}"));
        assert_eq!(said["verdict"], "unexplained", "{unit}");
        assert_eq!(said["under_convention"]["faults"][0]["unit"], unit);
    }
}

#[test]
fn a_whole_stage_is_named_in_a_large_circuit_too() {
    let said = json_of(&Shell::new(), "fftc diagnose fft:2048 --inject s5:offset=0.1 --probes 4");
    assert_eq!(said["causes"][0]["name"], "s5");
}
