//! A shell in an empty folder, with `fftc` on its path.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Shell(tempfile::TempDir);

impl Shell {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With a copy of the project's `circuits/` and `examples/`.
    pub fn with_circuits() -> Self {
        let shell = Self::new();
        shell.stdout(&format!("cp -R '{ROOT}/circuits' '{ROOT}/examples' ."));
        shell
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, line: &str) -> Command {
        let binaries = Path::new(env!("CARGO_BIN_EXE_fftc")).parent().unwrap();
        let path =
            format!("{0}:{0}/examples:{1}", binaries.display(), std::env::var("PATH").unwrap());
        // With a name to look up on a new PATH, the whole test process would be forked.
        let mut command = Command::new("/bin/sh");
        command.args(["-c", line]).current_dir(&self.0);
        command.env("PATH", path).env_remove("CLICOLOR_FORCE");
        command
    }

    pub fn run(&self, line: &str) -> Output {
        self.command(line).output().unwrap()
    }

    /// A command that takes the shell's place, and heeds Ctrl-C even if the tests were started in
    /// the background, where a shell has it ignored.
    pub fn interruptible(&self, line: &str) -> Command {
        let env = if cfg!(target_os = "linux") { "env --default-signal=INT" } else { "" };
        self.command(&format!("exec {env} {line}"))
    }

    /// Waits for a condition to hold, for up to a minute.
    pub fn wait_until(&self, condition: &str) {
        self.stdout(&format!(
            "for _ in $(seq 1200); do {condition} && exit 0; sleep 0.05; done; exit 1"
        ));
    }

    /// Those of the processes listed in a file that still run.
    pub fn survivors(&self, file: &str) -> String {
        self.stdout(&format!(
            "for pid in $(cat {file}); do grep -s 'State:.[^Z]' /proc/$pid/status; done; true"
        ))
    }

    pub fn write(&self, file: &str, text: &str) {
        std::fs::write(self.0.path().join(file), text).unwrap();
    }

    /// What a command that must succeed prints.
    pub fn stdout(&self, line: &str) -> String {
        let output = self.run(line);
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// The one JSON value that a command prints, and its exit status.
    pub fn json(&self, line: &str) -> (serde_json::Value, i32) {
        let output = self.run(line);
        let value =
            serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{line}: {output:?}"));
        (value, output.status.code().unwrap())
    }

    /// The message of a command that must be refused, with nothing on standard output.
    pub fn refusal(&self, line: &str) -> String {
        let output = self.run(line);
        assert_eq!(
            (output.status.code(), &output.stdout[..]),
            (Some(2), &[][..]),
            "{line}: {output:?}"
        );
        String::from_utf8(output.stderr).unwrap()
    }

    /// Each line with all that it prints, and its exit status unless that is 0.
    pub fn transcript(&self, lines: &str) -> String {
        let entry = |line: &str| {
            let Output { status, stdout, stderr } = self.run(line);
            let status = status
                .code()
                .filter(|&code| code != 0)
                .map_or(String::new(), |code| format!("[exit {code}]\n"));
            format!("$ {line}\n{}{status}\n", String::from_utf8([stdout, stderr].concat()).unwrap())
        };
        lines.lines().map(str::trim).filter(|line| !line.is_empty()).map(entry).collect()
    }
}
