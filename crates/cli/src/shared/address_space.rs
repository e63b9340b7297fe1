//! Running under a cap on the address space, such as `ulimit -v`.
//!
//! Work is refused if its memory cannot be reserved before it starts. That check is valid only if
//! little else is reserved after it. But each thread has a stack, and glibc gives each thread an arena
//! to allocate from. So the worker threads start first, and no more arenas are allowed than they take.

/// The cap is divided by this to give the maximum number of worker threads. Their stacks, of 2 MB
/// each, then use at most a sixteenth of it.
const BYTES_PER_THREAD: u64 = 32 << 20;
/// The same for arenas, of 64 MB each. Threads that share an arena must wait for each other.
const BYTES_PER_ARENA: u64 = 512 << 20;
/// glibc reads the maximum number of arenas from this variable, when a program starts.
const ARENAS_VARIABLE: &str = "MALLOC_ARENA_MAX";

/// The cap in bytes, if there is one. Only Linux is known to enforce it.
pub(crate) fn cap() -> Option<u64> {
    #[cfg(target_os = "linux")]
    return rustix::process::getrlimit(rustix::process::Resource::As).current;
    #[cfg(not(target_os = "linux"))]
    None
}

/// The number of worker threads to start under this cap. Also limits the number of arenas, unless
/// the environment does.
pub(crate) fn fit_threads(cap: u64, wanted: usize, limit_arenas: &dyn Fn(u64)) -> usize {
    let threads = (cap / BYTES_PER_THREAD).clamp(1, wanted as u64);
    if std::env::var_os(ARENAS_VARIABLE).is_none() {
        // The main thread has an arena too.
        limit_arenas((cap / BYTES_PER_ARENA).clamp(1, threads + 1));
    }
    threads as usize
}

/// Limits the number of arenas, by executing this process's command line again with the variable set.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub(crate) fn restart_with_arenas(arenas: u64) {
    use std::os::unix::{ffi::OsStrExt, process::CommandExt};

    if let Ok(program) = std::env::current_exe()
        // If the dynamic loader was run by name, it is `program`, and only this has its arguments.
        && let Ok(line) = std::fs::read("/proc/self/cmdline")
        && let Some(line) = line.strip_suffix(&[0])
    {
        let mut words = line.split(|&byte| byte == 0).map(std::ffi::OsStr::from_bytes);
        let mut command = std::process::Command::new(program);
        command.arg0(words.next().unwrap_or_default()).args(words);
        // This returns only if it fails, and most work succeeds without the limit.
        drop(command.env(ARENAS_VARIABLE, arenas.to_string()).exec());
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(crate) fn restart_with_arenas(_arenas: u64) {}
