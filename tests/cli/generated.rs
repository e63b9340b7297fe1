//! Everything in `circuits/` is what `circuits/regenerate.sh` makes today.

use super::shell::{ROOT, Shell};

#[test]
fn circuits_are_current() {
    let shell = Shell::with_circuits();
    shell.stdout("find circuits -type f ! -name commands.txt ! -name regenerate.sh ! -name by-hand.net ! -name graph.svg -exec rm {} +");
    shell.stdout("FFTC=fftc sh circuits/regenerate.sh");
    let differences = shell.run(&format!("diff -rq circuits '{ROOT}/circuits'"));
    assert!(
        differences.status.success(),
        "run `sh circuits/regenerate.sh`:\n{}",
        String::from_utf8_lossy(&differences.stdout)
    );
}
