//! Stopping the programs that this process started, with all that those started in turn.
//!
//! They stay in our process group, since only the group in the foreground may use the terminal,
//! as `ssh` and `sudo` do to ask for a password. So they are found by their parentage.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use rustix::process::{self, Pid, Signal, WaitOptions};

/// How long a program has to end in its own way, and so to put the terminal back as it was.
const GRACE: Duration = Duration::from_millis(500);
const POLL: Duration = Duration::from_millis(2);

/// The children that this process had before it started any, such as the `tee` of `> >(tee log)`.
static INHERITED: OnceLock<Vec<Pid>> = OnceLock::new();

/// Comes before a program is started. It notes which children are not ours to stop, and makes this
/// process the parent of every orphan among its descendants, so that none is lost.
pub(crate) fn prepare() {
    INHERITED.get_or_init(|| descendants(&[]));
    #[cfg(target_os = "linux")]
    let _ = process::set_child_subreaper(Some(process::getpid()));
}

/// Asks every descendant to end, and kills those that do not. A daemon, which has left for a
/// session of its own, is meant to outlive its parent and is left alone.
pub(crate) fn stop_all() {
    let Some(inherited) = INHERITED.get() else { return };
    for signal in [Signal::TERM, Signal::KILL] {
        let (start, mut told) = (Instant::now(), Vec::new());
        while start.elapsed() < GRACE {
            let running = descendants(inherited);
            if running.is_empty() {
                while let Ok(Some(_)) = process::wait(WaitOptions::NOHANG) {}
                return;
            }
            for pid in running {
                if !told.contains(&pid) {
                    let _ = process::kill_process(pid, signal);
                    told.push(pid);
                }
            }
            std::thread::sleep(POLL);
        }
    }
}

/// All but those in `spared`, and their descendants.
fn descendants(spared: &[Pid]) -> Vec<Pid> {
    let (all, session) = (running_processes(), process::getsid(None));
    let (mut found, mut next) = (vec![process::getpid()], 0);
    while let Some(&parent) = found.get(next) {
        let children = all.iter().filter(|(_, of)| *of == parent).map(|&(pid, _)| pid);
        let is_ours = |pid: &Pid| !spared.contains(pid) && process::getsid(Some(*pid)) == session;
        found.extend(children.filter(is_ours));
        next += 1;
    }
    found.split_off(1)
}

/// Each process that has not ended, with its parent.
fn running_processes() -> Vec<(Pid, Pid)> {
    let pid = |text: &str| Pid::from_raw(text.parse().ok()?);
    let parse = |line: &String| match line.split_whitespace().take(3).collect::<Vec<&str>>()[..] {
        [own, state, parent] if !state.starts_with('Z') => pid(own).zip(pid(parent)),
        _ => None,
    };
    process_table().iter().filter_map(parse).collect()
}

/// A line for each process, which starts with its number, its state and its parent.
#[cfg(target_os = "linux")]
fn process_table() -> Vec<String> {
    let line = |entry: std::fs::DirEntry| {
        let own: u32 = entry.file_name().to_str()?.parse().ok()?;
        let stat = std::fs::read(entry.path().join("stat")).ok()?;
        // The program's name comes second, in brackets, and may hold anything.
        Some(format!("{own}{}", String::from_utf8_lossy(&stat).rsplit_once(')')?.1))
    };
    std::fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(line).collect()
}

#[cfg(not(target_os = "linux"))]
fn process_table() -> Vec<String> {
    let ps = std::process::Command::new("ps").args(["-Ao", "pid=,state=,ppid=,comm="]).output();
    let table = ps.map(|ps| String::from_utf8_lossy(&ps.stdout).into_owned()).unwrap_or_default();
    table.lines().filter(|line| !line.ends_with(" ps")).map(String::from).collect()
}
