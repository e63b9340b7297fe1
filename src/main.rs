//! The `fftc` binary. Its commands are in `crates/cli`.

fn main() -> std::process::ExitCode {
    fft_circuit_cli::run()
}
