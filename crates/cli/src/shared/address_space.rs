//! Running under a cap on the address space, such as `ulimit -v`.
//!
//! Work is refused if its memory cannot be reserved before it starts. That check is only valid if
//! threads reserve no address space after it. Each thread has a stack, so the threads are started
//! first. With glibc each also reserves an arena of 64 MB, at any allocation, unless that is turned off.

/// The cap in bytes, if there is one. Only Linux is known to enforce it.
pub(crate) fn cap() -> Option<u64> {
    #[cfg(target_os = "linux")]
    return rustix::process::getrlimit(rustix::process::Resource::As).current;
    #[cfg(not(target_os = "linux"))]
    None
}

/// Under a cap, makes all threads allocate from one arena, unless the user has set their number.
///
/// glibc reads that setting when a program starts, so the process executes itself again.
pub(crate) fn use_one_arena_if_capped() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if cap().is_some()
        && std::env::var_os("MALLOC_ARENA_MAX").is_none()
        && let Ok(program) = std::env::current_exe()
    {
        use std::os::unix::process::CommandExt;

        let mut words = std::env::args_os();
        let mut command = std::process::Command::new(program);
        command.arg0(words.next().unwrap_or_default()).args(words).env("MALLOC_ARENA_MAX", "1");
        // This returns only if it fails, and most work succeeds without the setting.
        drop(command.exec());
    }
}
