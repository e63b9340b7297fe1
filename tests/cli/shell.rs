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

    /// With a copy of the project's `circuits/`.
    pub fn with_circuits() -> Self {
        let shell = Self::new();
        shell.stdout(&format!("cp -R '{ROOT}/circuits' ."));
        shell
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn run(&self, line: &str) -> Output {
        let binaries = Path::new(env!("CARGO_BIN_EXE_fftc")).parent().unwrap();
        let path =
            format!("{0}:{0}/examples:{1}", binaries.display(), std::env::var("PATH").unwrap());
        let mut command = Command::new("sh");
        command
            .args(["-c", line])
            .current_dir(&self.0)
            .env("PATH", path)
            .env_remove("CLICOLOR_FORCE")
            .output()
            .unwrap()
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
