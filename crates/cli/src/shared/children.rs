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
    let all = running_processes();
    let Some(this) = all.iter().find(|one| one.id == process::getpid()) else { return Vec::new() };
    let is_ours = |one: &&Process| one.session == this.session && !spared.contains(&one.id);
    let (mut found, mut next) = (vec![this.id], 0);
    while let Some(&parent) = found.get(next) {
        let children = all.iter().filter(|one| one.parent == Some(parent));
        found.extend(children.filter(is_ours).map(|child| child.id));
        next += 1;
    }
    found.split_off(1)
}

/// A process that has not ended. Its parent, and the leader of its session, have no number if they
/// are the kernel or are outside the container that it runs in.
struct Process {
    id: Pid,
    parent: Option<Pid>,
    session: Option<Pid>,
}

fn pid(number: &str) -> Option<Pid> {
    Pid::from_raw(number.parse().ok().filter(|&number| number > 0)?)
}

/// The session is read from the table too: `process::getsid` aborts on one with no number.
#[cfg(target_os = "linux")]
fn running_processes() -> Vec<Process> {
    // A table that belongs to another container gives our numbers to other processes.
    let own_entry = std::fs::read_link("/proc/self").unwrap_or_default();
    if own_entry.to_str().and_then(pid) != Some(process::getpid()) {
        return Vec::new();
    }
    let read = |entry: std::fs::DirEntry| {
        let id = pid(entry.file_name().to_str()?)?;
        let stat = std::fs::read(entry.path().join("stat")).ok()?;
        let stat = String::from_utf8_lossy(&stat);
        // The fields follow the program's name, which is in brackets and may hold anything.
        match stat.rsplit_once(')')?.1.split_whitespace().collect::<Vec<&str>>()[..] {
            [state, parent, _group, session, ..] if state != "Z" => {
                Some(Process { id, parent: pid(parent), session: pid(session) })
            }
            _ => None,
        }
    };
    std::fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(read).collect()
}

#[cfg(not(target_os = "linux"))]
fn running_processes() -> Vec<Process> {
    let ps = std::process::Command::new("ps").args(["-Ao", "pid=,state=,ppid=,comm="]).output();
    let table = ps.map(|ps| String::from_utf8_lossy(&ps.stdout).into_owned()).unwrap_or_default();
    let read = |line: &str| match line.split_whitespace().collect::<Vec<&str>>()[..] {
        [id, state, parent, .., name] if !state.starts_with('Z') && name != "ps" => {
            let id = pid(id)?;
            Some(Process { id, parent: pid(parent), session: process::getsid(Some(id)).ok() })
        }
        _ => None,
    };
    table.lines().filter_map(read).collect()
}
