//! Files and pipes.

use super::shell::Shell;

#[test]
fn probe_sim_and_diagnose_meet_in_every_format() {
    let shell = Shell::new();
    shell.stdout("fftc netlist fft:8 -o my.net");
    let formats = [
        ("f64", "csv"),
        ("f64", "JSON"),
        ("f64", "npy"),
        ("f32", "txt"),
        ("q1.15", "hex"),
        ("q1.15,scale=half", "csv"),
        ("mod:17", "hex"),
        ("mod:17", "npy"),
    ];
    for (arithmetic, kind) in formats {
        let on = format!("my.net --arith {arithmetic}");
        shell.stdout(&format!("fftc probe {on} -o in.{kind} && fftc sim {on} --input in.{kind} --fault s2.add5 -o out.{kind}"));
        let report =
            shell.stdout(&format!("fftc diagnose {on} --input in.{kind} --observed out.{kind}"));
        assert!(report.ends_with("located: s2.add5\n"), "{arithmetic}, {kind}: {report}");
    }
    let printed = "fftc probe fft:8 --json > in.json && fftc sim fft:8 --input in.json --fault s1.add3 | fftc diagnose fft:8 --input in.json --observed -";
    assert!(shell.stdout(printed).ends_with("located: s1.add3\n"));
}

#[test]
fn long_streams_give_the_same_bytes_on_any_threads() {
    let shell = Shell::new();
    shell.stdout("for t in 1 3; do fftc sim fft:256 --input random:1024 --fault s3.add9@700 --threads $t -o $t.npy; done; cmp 1.npy 3.npy");
    assert_eq!(std::fs::metadata(shell.path("1.npy")).unwrap().len() / 1024, 16 * 256);
    shell.stdout("fftc sim fft:256 --input random:1024 -o healthy.npy; ! cmp -s 1.npy healthy.npy");
}

#[test]
fn a_file_is_replaced_only_once_the_new_one_is_complete() {
    let shell = Shell::new();
    // The bad sample comes after the first batch has been written.
    shell.stdout("echo old > out.csv; (seq 300000; echo oops; echo 1) > in.csv");
    assert!(shell.refusal("fftc sim fft:2 --input in.csv -o out.csv").contains("line 300001"));
    assert_eq!(
        (shell.read("out.csv"), shell.stdout("ls -A")),
        ("old\n".into(), "in.csv\nout.csv\n".into())
    );

    shell.stdout("chmod 640 out.csv; ln -s out.csv link.csv; fftc sim fft:2 --input 1,2 -o link.csv; test -L link.csv");
    assert_eq!(
        (shell.read("out.csv"), shell.stdout("ls -l out.csv | cut -c1-10")),
        ("re,im\n3,0\n-1,0\n".into(), "-rw-r-----\n".into())
    );
    assert!(
        shell
            .refusal("fftc netlist fft:2 -o nowhere/x.net")
            .contains("cannot write 'nowhere/x.net'")
    );
}

const WRITERS: [&str; 9] = [
    "sim fft:64 --input random:999",
    "sim fft:64 --input random:999 --json",
    "sim fft:64 --input random:99 --trace",
    "netlist fft:4096",
    "draw fft:256",
    "probe fft:4096 --count 9",
    "schedule fft:4096 --processors 1",
    "verilog fft:256",
    "campaign fft:256 -o -",
];

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let shell = Shell::new();
    for command in WRITERS.into_iter().chain([
        "stats fft:8",
        "diagnose fft:8 --inject s2.add5",
        "completions bash",
    ]) {
        assert!(
            shell.refusal(&format!("fftc {command} > /dev/full")).contains("No space left"),
            "{command}"
        );
    }
    for command in ["sim fft:8 --input ramp", "netlist fft:8", "campaign fft:8"] {
        assert!(
            shell.refusal(&format!("fftc {command} -o /dev/full")).contains("No space left"),
            "{command}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let shell = Shell::new();
    for command in WRITERS {
        let output = shell.run(&format!("(fftc {command}; echo status $? >&2) | head -c 1"));
        assert_eq!(String::from_utf8_lossy(&output.stderr), "status 0\n", "{command}");
    }
}

#[test]
fn charts_are_well_formed_and_keep_text_as_text() {
    let shell = Shell::new();
    shell.stdout(r#"fftc netlist fft:4 | sed 's/^name .*/name "<b>\&\\u0001"/' > 'a<b.net'"#);
    for (command, texts) in [
        ("stats fft:27,radix=3 horner:16 'a<b.net'", &["Work", "Depth", "horner:N", "a<b.net"][..]),
        ("schedule 'a<b.net' --processors 3", &["processor 0", "processor 2", "s2.b1", "<b>&"]),
        ("campaign 'a<b.net' --snr 0,20 --probes 1,2", &["probes = 2", "signal-to-noise", "<b>&"]),
        ("campaign fft:4 --input impulse", &["0%", "100%"]),
    ] {
        shell.stdout(&format!("fftc {command} --plot chart.svg"));
        let svg = shell.read("chart.svg");
        let document = roxmltree::Document::parse(&svg).unwrap();
        let words: String = document
            .descendants()
            .filter(|node| node.is_text())
            .filter_map(|node| node.text())
            .collect();
        assert!(texts.iter().all(|text| words.contains(text)), "{command}: {words}");
    }
}

#[test]
fn a_row_of_empty_cells_is_never_dropped_in_silence() {
    let shell = Shell::new();
    let early = shell.run(r"printf 're,im\n1,0\n,\n3,0\n,\n' | fftc sim fft:2 --input -");
    assert!(
        early.status.success()
            && String::from_utf8_lossy(&early.stderr).contains("the first on line 3")
    );
    let late = shell
        .refusal("(seq 2000 | sed 's/$/.5,0.5/'; echo ,; echo 1,1) | fftc sim fft:1 --input -");
    assert!(late.contains("line 2001"), "{late}");
}

#[test]
fn points_come_from_a_file_or_a_pipe_and_what_is_skipped_is_said() {
    let shell = Shell::new();
    shell.write("points.csv", "x\nabout 0\n1.5\n-3\n");
    let printed = shell.stdout("fftc sim eval:2,points=@points.csv --input 1,2 2>&1");
    assert!(printed.contains("points.csv: skipped line 2 ('about 0')"), "{printed}");
    assert!(printed.contains("y0 = 4\ny1 = -5\n"), "{printed}");
    let message = shell.refusal("seq 100 | fftc sim interp:100,points=@/dev/stdin --input ramp");
    assert!(message.contains("loses most of its digits"), "{message}");
}
