//! Asking whether there is memory for a piece of work, before it starts.
//!
//! Rust ends the process when an allocation fails, and Linux may grant one and end the process
//! later. So large work is estimated first, and refused with an error.

use std::fs;
use std::path::Path;

/// Less than this is not worth the question.
const SMALL: u64 = 16 << 20;
/// Room beside the estimate, for stacks, buffers and the allocator's own books.
const SPARE: u64 = 32 << 20;

/// Some work needs more memory than the process can get.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error(
    "this needs about {} of memory, which is more than is available; give it a smaller circuit or \
     fewer vectors, or allow it more",
    in_words(*.0)
)]
pub struct NotEnoughMemory(u64);

/// Fails unless the process can have this many more bytes.
pub fn check(bytes: u64) -> Result<(), NotEnoughMemory> {
    let wanted = bytes.saturating_add(SPARE);
    if bytes < SMALL || (can_reserve(wanted) && available().is_none_or(|free| wanted <= free)) {
        Ok(())
    } else {
        Err(NotEnoughMemory(wanted))
    }
}

/// Reserving touches no page, so it is quick. It fails under a cap such as `ulimit -v`.
fn can_reserve(bytes: u64) -> bool {
    let mut block: Vec<u8> = Vec::new();
    let granted = usize::try_from(bytes).is_ok_and(|len| block.try_reserve_exact(len).is_ok());
    std::hint::black_box(&block);
    granted
}

/// On Linux: the memory and swap that are free, or what is left under a container's cap.
fn available() -> Option<u64> {
    let machine = fs::read_to_string("/proc/meminfo").ok()?;
    let free = field(&machine, "MemAvailable:")? + field(&machine, "SwapFree:")?;
    let own = field(&fs::read_to_string("/proc/self/status").ok()?, "RssAnon:").unwrap_or(0);
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let cap = cgroup_cap(Path::new("/sys/fs/cgroup"), &groups);
    Some(cap.map_or(free, |cap| free.min(cap.saturating_sub(own))))
}

/// The bytes on a line such as `MemAvailable: 1024 kB`.
fn field(text: &str, key: &str) -> Option<u64> {
    let value = text.lines().find_map(|line| line.strip_prefix(key))?;
    Some(1024 * value.split_whitespace().next()?.parse::<u64>().ok()?)
}

/// The lowest cap on the process's control group and its parents, in either version's layout.
fn cgroup_cap(root: &Path, groups: &str) -> Option<u64> {
    let paths = groups.lines().filter_map(|line| line.splitn(3, ':').nth(2));
    let folders = paths.flat_map(|path| Path::new(path.trim_start_matches('/')).ancestors());
    let files = folders.flat_map(|folder| {
        let version_1 = root.join("memory").join(folder).join("memory.limit_in_bytes");
        [root.join(folder).join("memory.max"), version_1]
    });
    files.filter_map(|file| fs::read_to_string(file).ok()?.trim().parse().ok()).min()
}

fn in_words(bytes: u64) -> String {
    match bytes {
        ..1_000_000_000 => format!("{} MB", bytes / 1_000_000),
        _ => format!("{:.1} GB", bytes as f64 / 1e9),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parents_cap_counts() {
        let root = tempfile::tempdir().unwrap();
        fs::create_dir_all(root.path().join("jobs/ours")).unwrap();
        fs::write(root.path().join("jobs/ours/memory.max"), "max\n").unwrap();
        assert_eq!(cgroup_cap(root.path(), "0::/jobs/ours\n"), None);
        fs::write(root.path().join("jobs/memory.max"), "4096\n").unwrap();
        assert_eq!(cgroup_cap(root.path(), "0::/jobs/ours\n"), Some(4096));
    }

    #[test]
    fn no_machine_has_an_exabyte() {
        assert!(check(1 << 60).unwrap_err().to_string().contains("GB of memory"));
        assert_eq!(check(SMALL), Ok(()));
    }
}
