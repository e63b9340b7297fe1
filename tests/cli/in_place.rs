//! `--butterflies`, `scale=block` and `compare`, from the command line.

use serde_json::json;

use super::shell::Shell;

const CORE: &str = "rfft:32 --arith q1.15,scale=half --butterflies 2";

#[test]
fn a_broken_word_of_memory_is_named_from_files_alone() {
    let shell = Shell::new();
    shell.stdout(&format!("fftc probe {CORE} --count 16 -o probe.hex"));
    shell.stdout(&format!(
        "fftc sim {CORE} --input probe.hex --fault bank3.word2:im11=1 -o out.hex"
    ));
    let report =
        shell.stdout(&format!("fftc diagnose {CORE} --input probe.hex --observed out.hex"));
    assert!(
        report.contains("Word 2 of the memory bank3 has bit 11 of its imaginary part stuck at 1."),
        "{report}"
    );
    assert!(report.ends_with("located: bank3.word2:im11=1\n"));
}

#[test]
fn every_batch_has_its_exponents() {
    let shell = Shell::new();
    let line = "fftc sim wht:4096 --arith q1.7,scale=block --input random:40";
    let (run, _) = shell.json(&format!("{line} --json"));
    assert_eq!(run["exponents"].as_array().unwrap().len(), 40);
    shell.stdout(&format!("{line} --butterflies 4 -o words.csv --exponents exponents.txt"));
    let lines = shell.read("exponents.txt");
    assert_eq!(
        json!(Vec::from_iter(lines.lines().map(|line| line.parse::<i32>().unwrap()))),
        run["exponents"]
    );
    assert!(shell.stdout(&format!("{line} -o words.csv 2>&1")).contains("without their exponents"));
}

#[test]
fn a_command_that_cannot_work_in_block_floating_point_says_so() {
    let shell = Shell::new();
    for command in [
        "diagnose fft:8 --inject s1.add0",
        "diagnose fft:8 --butterflies 1 --inject sum0",
        "diagnose fft:8 --device cat",
        "probe fft:8",
        "probe fft:8 --bits",
        "campaign fft:8",
        "verify fft:8 --against fft:8,dif",
        "draw fft:8 --input random",
        "convolve 0.1,0.2 0.3,0.4",
        "verilog fft:8",
        "verilog fft:8 --lanes 1",
        "sim fft:8 --input random --trace",
        "sim fft:8 --input random --vcd wave.vcd",
        "sim fft:8 --input random --fault s1.add0:swap=3",
        "sim ifft:4 --input random --fault s3.mul0:linear=0.25",
    ] {
        let said =
            shell.stdout(&format!("fftc {command} --arith q1.15,scale=block 2>&1; test $? = 2"));
        assert!(
            said.starts_with("error: ") && said.contains("block floating"),
            "{command}: {said}"
        );
    }
}

#[test]
fn compare_has_a_row_for_each_core_and_word_length() {
    let shell = Shell::new();
    let (rows, _) =
        shell.json("fftc compare fft:64 --bits 12,24 --butterflies 1,4 --tone 9.5,-40dB --json");
    let rows = rows.as_array().unwrap();
    let cores = ["parallel", "streaming", "in-place", "in-place", "in-place", "in-place"].repeat(2);
    assert_eq!(Vec::from_iter(rows.iter().map(|row| row["core"].as_str().unwrap())), cores);
    for (short, long) in rows.iter().zip(&rows[6..]) {
        let [memory, sqnr, tone, sfdr] = ["memory_bits", "sqnr_db", "tone_sqnr_db", "sfdr_db"]
            .map(|key| [short, long].map(|row| row[key].as_f64().unwrap()));
        assert!((1.8..=2.0).contains(&(memory[1] / memory[0])), "{short}");
        // Twelve more bits are 72 dB.
        assert!(
            [sqnr, tone, sfdr].iter().all(|[short, long]| (64.0..80.0).contains(&(long - short))),
            "{short} {long}"
        );
    }
    let (run, _) = shell.json(
        "fftc sim fft:64 --arith q1.11,scale=block --butterflies 4 --input tone:9.5,-40dB --json",
    );
    assert_eq!(run["sqnr_db"], rows[5]["tone_sqnr_db"]);
    assert_eq!(run["cycles"].as_u64().unwrap() + 1, rows[5]["cycles_per_vector"]);
}

#[test]
fn a_tone_that_rounds_to_zero_has_no_accuracy() {
    let table = Shell::new().stdout("fftc compare fft:64 --bits 12 --tone 9.5,-80dB 2>&1");
    assert!(
        table.contains("rounds to zero") && table.ends_with(" -\n") && !table.contains("exact"),
        "{table}"
    );
}

#[test]
fn a_trace_shows_the_shift_of_a_sum() {
    let line = "fftc sim fft:2 --arith q1.7,scale=block --butterflies 1 --input 0.5,0.25 --trace";
    assert!(Shell::new().stdout(line).contains("(0.5 + 0.25) / 4"));
}

#[test]
fn an_exponent_that_would_not_fit_its_port_is_refused() {
    let (shell, mut netlist) = (Shell::new(), String::from("fft-circuit netlist 1\na0 = input\n"));
    for stage in 1..=4 {
        let operand = if stage == 1 { "a0".into() } else { format!("s{}.mul0", stage - 1) };
        netlist += &format!("s{stage}.mul0 = multiply {operand} by=1/1099511627776\n");
    }
    shell.write("small.net", &(netlist + "y0 = output s4.mul0\n"));
    let said = shell.refusal("fftc verilog small.net --arith q1.15,scale=block --butterflies 1");
    assert!(said.contains("exponent can reach -160"), "{said}");
}

#[test]
fn the_header_says_whether_overflow_can_be_high() {
    let shell = Shell::new();
    for core in ["--butterflies 1", "--lanes 1"] {
        for (arithmetic, is_low) in [("mod:17", true), ("q1.15", true), ("q1.15,scale=half", false)]
        {
            let text = shell.stdout(&format!("fftc verilog fft:16 {core} --arith {arithmetic}"));
            let found =
                ["overflow is always low", "assign overflow = 1'b0;"].map(|own| text.contains(own));
            assert_eq!(found, [is_low; 2], "{core} {arithmetic}");
        }
    }
}
