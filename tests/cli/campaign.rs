//! A campaign's rows: each replays, and shards add up.

use std::collections::HashMap;

use super::shell::Shell;

#[test]
fn every_row_replays() {
    let shell = Shell::new();
    shell.stdout("printf '1;0\\n0,5;2\\n0;0\\n' > 'my vectors.csv'");
    shell.stdout(
        "fftc netlist fft:4 -o ./-n.net; printf -- 't,-x\\n0,1\\n1,2\\n2,0\\n3,5\\n' > ./-v.csv",
    );
    for options in [
        "-- -n.net",
        "fft:4 --input=-v.csv --column=-x",
        "fft:16 --snr 8 --probes 2 --faults 0,1,2 --trials 6 --seed 9",
        "fft:8 --model bit,zero@4 --arith q1.7 --trials 4",
        "fft:4 --input 'my vectors.csv' --pad --decimal comma",
    ] {
        shell.stdout(&format!("fftc campaign -o trials.csv {options}"));
        let mut reader = csv::Reader::from_path(shell.path("trials.csv")).unwrap();
        let rows: Vec<HashMap<String, String>> = reader.deserialize().map(Result::unwrap).collect();
        assert!(rows.len() >= 8);
        for row in rows {
            let (again, _) = shell.json(&format!("{} --json", row["replay"]));
            assert_eq!(
                (again["verdict"].as_str().unwrap(), again["probes"].to_string()),
                (&row["verdict"][..], row["probes_sent"].clone()),
                "{row:?}"
            );
            let units = again["faults"]
                .as_array()
                .unwrap()
                .iter()
                .map(|fault| fault["unit"].as_str().unwrap());
            assert!(
                units.eq(row["found"]
                    .split_whitespace()
                    .map(|fault| fault.split([':', '@']).next().unwrap())),
                "{row:?}"
            );
        }
    }
}

#[test]
fn shards_and_threads_give_the_rows_of_the_whole() {
    let shell = Shell::new();
    let command = "fftc campaign fft:16 --snr 5,15 --trials 20";
    shell.stdout(&format!("{command} --threads 1 -o whole.csv; {command} --threads 4 -o again.csv; cmp whole.csv again.csv"));
    shell.stdout(&format!("for i in 1 2 3; do {command} --shard $i/3 -o shard$i.csv; done"));
    let rows =
        |files: &str| shell.stdout(&format!("for f in {files}; do tail -n +2 $f; done | sort"));
    assert_eq!((rows("shard?.csv"), rows("whole.csv").lines().count()), (rows("whole.csv"), 40));
}

#[test]
fn json_has_a_row_for_each_setting() {
    let (result, _) = Shell::new().json("fftc campaign fft:8 --faults 1,2 --probes 1 --json");
    let keys = [
        "faults",
        "probes",
        "trials",
        "exact",
        "equivalent",
        "inconclusive",
        "unexplained",
        "wrong",
        "missed",
    ];
    let counts = |row: usize| keys.map(|key| result["rows"][row][key].as_u64().unwrap());
    assert_eq!(
        [counts(0), counts(1)],
        [[1, 1, 24, 24, 0, 0, 0, 0, 0], [2, 1, 276, 268, 8, 0, 0, 0, 0]]
    );
}

#[test]
fn a_tick_tries_every_unit_that_works_on_it_and_counts_the_rest() {
    let shell = Shell::new();
    let counts = |options: &str| {
        let row = &shell.json(&format!("fftc campaign {options} --json")).0["rows"][0];
        [&row["trials"], &row["left_out"]["not_reached"], &row["left_out"]["idle"]]
            .map(|count| count.as_u64().unwrap())
    };
    assert_eq!(counts("fft:8 --model zero"), [24, 0, 0]);
    assert_eq!(counts("fft:8 --model zero@2"), [16, 8, 0]);
    assert_eq!(counts("fft:8 --model 's*.sum:zero@1'"), [1, 2, 0]);
    assert_eq!(counts("fft:64 --lanes 1 --model zero@70"), [2, 6, 4]);

    // The trace comes from clocking the folded machine, and lists the parts that work on each tick.
    for (core, adders) in
        [("fft:16 --lanes 1", 8), ("fft:16 --lanes 2", 8), ("fft:16 --lanes 4 --feedback", 24)]
    {
        let trace = shell.stdout(&format!("fftc sim {core} --input random:20 --trace"));
        for tick in [14, 27, 40] {
            let table = trace.split("Tick ").find(|text| text.starts_with(&format!("{tick}\n")));
            let is_adder = |line: &&str| line.contains(".sum") || line.contains(".diff");
            let working = table.unwrap().lines().filter(is_adder).count() as u64;
            for (model, each) in
                [(format!("zero@{tick}"), 1), (format!("zero@{tick}+gain@{tick}"), 2)]
            {
                let [trials, not_reached, idle] = counts(&format!("{core} --model {model}"));
                assert_eq!(
                    [trials, not_reached + idle],
                    [each * working, adders - working],
                    "{core} {model}"
                );
            }
        }
    }
}
