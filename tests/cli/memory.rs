//! Work that there is no memory for is refused, and never aborts.
#![cfg(target_os = "linux")]

use super::shell::Shell;

fn capped(megabytes: u32, command: &str) -> String {
    format!("ulimit -v {}; fftc {command}", 1000 * megabytes)
}

#[test]
fn a_circuit_within_the_limits_is_refused_if_memory_is_short() {
    let message = Shell::new().refusal(&capped(4000, "stats fft:2097152"));
    assert!(
        message.contains("fft:2097152: this needs about 4.") && message.contains("GB of memory")
    );
}

/// The cap leaves no room for the graph, so the refusal can only have come before it.
#[test]
fn what_is_too_large_anyway_is_refused_before_the_circuit_is_built() {
    for (command, cause) in [
        ("draw fft:1048576", "too large to read"),
        ("draw fft:1048576 --only-stages 2-3 --only-rows 5-5000", "too large to read"),
        ("diagnose fft:1048576 --inject random --draw a.svg", "too large to read"),
        ("campaign fft:1048576 --trials 1 --plot a.svg", "too large to read"),
        ("verilog fft:1048576", "past the limit"),
    ] {
        let message = Shell::new().refusal(&capped(300, command));
        assert!(message.contains(cause), "{command}: {message}");
    }
}

#[test]
fn a_wrong_circuit_is_graded_without_its_first_wrong_wire_if_memory_is_short() {
    let command = "verify fft:4096,sign=- fft:4096,dif --against fft:4096 --json";
    let (rows, status) = Shell::new().json(&capped(200, command));
    assert_eq!((status, &rows[0]["equal"], &rows[1]["equal"]), (1, &false.into(), &true.into()));
    assert!(rows[0]["first_wrong"].is_null());
}

/// The work needs about 170 MB. With an arena of 64 MB for each thread, none of these caps has room.
#[test]
fn threads_leave_the_memory_under_a_cap_to_the_work() {
    let command = "sim fft:65536 --input random:16 --format npy > /dev/null";
    for cap in [220, 260, 300, 340] {
        Shell::new().stdout(&format!("export RAYON_NUM_THREADS=16; {}", capped(cap, command)));
    }
}

#[test]
fn fewer_threads_start_if_a_cap_has_no_room_for_their_stacks() {
    let command = "sim fft:8 --input random:100 --threads 16";
    let shell = Shell::new();
    assert_eq!(shell.stdout(&capped(45, command)), shell.stdout(&format!("fftc {command}")));
}

/// The device reports the variable that it inherits.
#[test]
#[cfg(target_env = "gnu")]
fn threads_share_arenas_only_under_a_tight_cap() {
    let command = "diagnose fft:2 --device 'echo arenas=$MALLOC_ARENA_MAX. >&2; false'";
    for (cap, own, arenas) in
        [(500, "", 1), (1200, "", 2), (9000, "", 3), (500, "MALLOC_ARENA_MAX=7", 7)]
    {
        let setting = format!("unset MALLOC_ARENA_MAX; export RAYON_NUM_THREADS=2 {own}");
        let message = Shell::new().refusal(&format!("{setting}; {}", capped(cap, command)));
        assert!(message.contains(&format!("arenas={arenas}.")), "{cap} MB: {message}");
    }
}

/// The process executes itself again, with the same arguments. One of them is empty here.
#[test]
fn a_cap_changes_no_argument() {
    let (shell, command) = (Shell::new(), "sim fft:2 --input 1,2 --fault ''");
    assert_eq!(shell.refusal(&capped(500, command)), shell.refusal(&format!("fftc {command}")));
}

/// `RUST_MIN_STACK` asks for stacks that no machine has room for.
#[test]
fn a_thread_that_cannot_start_is_an_error() {
    let shell = Shell::new();
    for command in ["sim fft:8 --input ramp --threads 2", "diagnose fft:8 --device cat"] {
        let message = shell.refusal(&format!("RUST_MIN_STACK={} fftc {command}", 1_u64 << 60));
        assert!(message.contains("cannot start") && message.contains("thread"), "{message}");
    }
}

/// Each file has 16 MB. The cap also has room for the program, its threads and one batch.
#[test]
#[ignore = "needs half a minute"]
fn a_file_takes_a_few_times_its_size() {
    let shell = Shell::new();
    for (file, cell, count, between, around) in [
        ("pairs.json", "[1,2]", 2_666_672, ",", "[]"),
        ("flat.json", "1", 8_000_000, ",", "[]"),
        ("array.txt", "1", 8_000_000, " ", "[]"),
        ("row.csv", "1", 8_000_000, ",", "  "),
        ("row.hex", "1f", 5_333_344, " ", "  "),
    ] {
        shell.write(
            file,
            &format!("{}{}{}", &around[..1], vec![cell; count].join(between), &around[1..]),
        );
        let word = if file.ends_with("hex") { "--word int8" } else { "" };
        let command =
            format!("sim fft:8 --threads 1 --input {file} {word} --format csv > /dev/null");
        shell.stdout(&capped(200, &command));
    }
}

/// Each command runs under rising caps: it is refused until there is room, and then it succeeds.
#[test]
#[ignore = "needs a minute and a gigabyte"]
fn no_command_aborts_under_any_cap() {
    let shell = Shell::new();
    shell.stdout("fftc netlist fft:16384 -o big.net; seq 4000000 > long.txt");
    shell.stdout("yes 1 | head -n 2000000 | paste -s -d, > row.csv; tr , ' ' < row.csv > row.txt");
    for command in [
        "stats fft:131072",
        "stats dft:1000",
        "stats big.net",
        "netlist fft:32768 --json",
        "schedule fft:32768 -p 3 --json",
        "schedule fft:8192 -p 1 --tasks units --layout block",
        "draw fft:131072 --only-rows 0-7 --input ramp",
        "sim fft:65536 --input random:16 --format npy",
        "sim fft:65536 --input random --arith q1.15",
        "sim fft:16384 --input ramp --vcd wave.vcd",
        "sim fft:8 --input row.csv --column 1 --pad --format npy",
        "sim fft:8 --input row.txt --column 1 --pad --format npy",
        "verify fft:65536 --against fft:65536,dif",
        "verilog fft:2048",
        "sim fft:32768 --butterflies 1 --input random --arith q1.15,scale=block",
        "verilog fft:16384,negacyclic --butterflies 2 --bidirectional --axis --arith mod:auto",
        "compare fft:16384 --bits 16",
        "diagnose fft:8192 --butterflies 2 --inject sum0",
        "probe fft:1024 --count 2000 --format npy",
        "diagnose fft:65536 --inject s9.add5",
        "diagnose fft:2 --input long.txt --observed long.txt --max-faults 0",
        "campaign fft:32768 --trials 4 --threads 2",
        "upset fft:8192,check=1 --arith q1.15 --lanes 1 --trials 20 --healthy-vectors 20",
        "upset fft:8192 --trials 20",
    ] {
        let mut refusals = 0;
        for cap in std::iter::successors(Some(80), |cap| Some(cap * 9 / 8)).take(30) {
            let run = shell.run(&format!("{} > /dev/null", capped(cap, command)));
            let message = String::from_utf8_lossy(&run.stderr);
            match run.status.code() {
                Some(0 | 1) => break,
                Some(2) if message.contains("of memory") => refusals += 1,
                _ => panic!("{command} in {cap} MB: {:?}: {message}", run.status),
            }
        }
        assert!((1..30).contains(&refusals), "{command}: {refusals}");
    }
}
