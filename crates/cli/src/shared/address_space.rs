//! Running under a cap on the address space, such as `ulimit -v`.
//!
//! Work is refused if its memory cannot be reserved before it starts. That check is valid only if
//! little else is reserved after it. So the worker threads, with their stacks, are started first.
//! glibc would also give each thread an arena of 64 MB, and retries that until it succeeds.

/// The cap in bytes, if there is one. Only Linux is known to enforce it.
pub(crate) fn cap() -> Option<u64> {
    #[cfg(target_os = "linux")]
    return rustix::process::getrlimit(rustix::process::Resource::As).current;
    #[cfg(not(target_os = "linux"))]
    None
}

/// Under a cap, makes all threads allocate from one arena, unless `MALLOC_ARENA_MAX` is set already.
///
/// glibc reads that variable when a program starts, so the process executes itself again.
pub(crate) fn use_one_arena_if_capped() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if cap().is_some()
        && std::env::var_os("MALLOC_ARENA_MAX").is_none()
        && let Ok(program) = std::env::current_exe()
        // If the dynamic loader was run by name, it is `program`, and only this has its arguments.
        && let Ok(line) = std::fs::read("/proc/self/cmdline")
        && let Some(line) = line.strip_suffix(&[0])
    {
        use std::os::unix::{ffi::OsStrExt, process::CommandExt};

        let mut words = line.split(|&byte| byte == 0).map(std::ffi::OsStr::from_bytes);
        let mut command = std::process::Command::new(program);
        command.arg0(words.next().unwrap_or_default()).args(words).env("MALLOC_ARENA_MAX", "1");
        // This returns only if it fails, and most work succeeds without the variable.
        drop(command.exec());
    }
}
