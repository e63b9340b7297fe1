//! A core in a temporary folder, and outside tools run on it.

use std::fs;
use std::process::Command;

use fft_circuit::arith::{AnyArithmetic, Sample};
use fft_circuit::verilog::Core;
use fft_circuit::{Circuit, Simulator};
use tempfile::TempDir;

/// The core and its testbench.
pub fn export(circuit: &Circuit, arith: &str, name: &str) -> [String; 2] {
    fn texts<V: Sample>(simulator: &Simulator<V>, name: &str) -> [String; 2] {
        let core = Core::new(simulator, name, "a test").unwrap();
        [core.verilog().into(), core.testbench(1).unwrap()]
    }
    match arith.parse().unwrap() {
        AnyArithmetic::Fixed(fixed) => texts(&Simulator::new(circuit, &fixed).unwrap(), name),
        AnyArithmetic::Modular(modular) => texts(&Simulator::new(circuit, &modular).unwrap(), name),
        other => panic!("{other:?} has no Verilog"),
    }
}

/// A folder that holds `dut.v` and `dut_tb.v`.
pub struct Bench {
    folder: TempDir,
    pub title: String,
}

impl Bench {
    pub fn new(circuit: &Circuit, arith: &str) -> Self {
        let title = format!("{} in {arith}", circuit.name());
        let bench = Self { folder: TempDir::new().unwrap(), title };
        let [core, testbench] = export(circuit, arith, "dut");
        bench.write("dut.v", &core);
        bench.write("dut_tb.v", &testbench);
        bench
    }

    /// The core of a simulator, which may be folded.
    pub fn folded<V: Sample>(simulator: &Simulator<V>) -> Self {
        let title = format!("{simulator:?} with {:?}", simulator.cost());
        let (bench, core) = (
            Self { folder: TempDir::new().unwrap(), title },
            Core::new(simulator, "dut", "a test").unwrap(),
        );
        bench.write("dut.v", core.verilog());
        bench.write("dut_tb.v", &core.testbench(1).unwrap());
        bench
    }

    /// The files that `fftc verilog` writes for these arguments.
    #[cfg(feature = "cli")]
    pub fn exported(arguments: &str) -> Self {
        let bench = Self { folder: TempDir::new().unwrap(), title: arguments.into() };
        let command = format!("verilog {arguments} --name dut -o .");
        bench.run(env!("CARGO_BIN_EXE_fftc"), &command.split(' ').collect::<Vec<&str>>());
        bench
    }

    pub fn of(spec: &str, arith: &str) -> Self {
        Self::new(&fft_circuit::build(spec).unwrap(), arith)
    }

    pub fn read(&self, file: &str) -> String {
        fs::read_to_string(self.folder.path().join(file)).unwrap()
    }

    pub fn write(&self, file: &str, text: &str) {
        fs::write(self.folder.path().join(file), text).unwrap();
    }

    /// Whether the tool succeeded, and all that it printed. A missing tool fails the test.
    pub fn attempt(&self, tool: &str, arguments: &[&str]) -> (bool, String) {
        let output = Command::new(tool).args(arguments).current_dir(&self.folder).output();
        let output = output.unwrap_or_else(|error| panic!("cannot run {tool}: {error}"));
        let text = [output.stdout, output.stderr].concat();
        (output.status.success(), String::from_utf8_lossy(&text).into())
    }

    /// What a tool that must succeed printed.
    pub fn run(&self, tool: &str, arguments: &[&str]) -> String {
        let (succeeded, text) = self.attempt(tool, arguments);
        assert!(succeeded, "{tool} failed on {}:\n{text}", self.title);
        text
    }

    /// Runs a tool that must have nothing to say.
    pub fn run_silently(&self, tool: &str, arguments: &[&str]) {
        assert_eq!(self.run(tool, arguments), "", "{tool} on {}", self.title);
    }

    /// Compiles the core under a top-level file, ready for `vvp compiled`.
    pub fn compile(&self, top: &str) {
        self.run_silently("iverilog", &["-g2005", "-Wall", "-o", "compiled", top, "dut.v"]);
    }

    pub fn passes_its_testbench(&self) {
        self.compile("dut_tb.v");
        let text = self.run("vvp", &["compiled"]);
        assert!(text.starts_with("PASS: "), "{}: {text}", self.title);
    }
}
