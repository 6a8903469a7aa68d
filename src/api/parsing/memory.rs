//! How much memory this process can take without being killed, and how much reading an input will take.

use std::{fs, num::NonZeroUsize, path::Path, thread};

use crate::{InputFormat, InputText, Limits, limits::size};

/// For a system that does not say.
const ASSUMED_FREE_BYTES: usize = u32::MAX as usize;
/// The address space that the C library's allocator takes for each thread.
const MIN_BYTES_PER_THREAD: usize = 64 << 20;
/// Each thread has a stack, and systems allow only so many.
const MAX_THREADS: usize = 1024;

impl Limits {
    /// Most of the memory that is free now: a safe total for [`Self::memory`] over all threads.
    ///
    /// On Linux it respects control groups and `ulimit`. Other systems are assumed to have 4 GiB free.
    pub fn usable_memory() -> usize {
        let free =
            [in_system(), in_control_groups()].into_iter().flatten().min().unwrap_or(ASSUMED_FREE_BYTES);
        // A table that grows has its old and its new place at once, and untouched pages count as address space.
        (free / 3 * 2).min(in_address_space().map_or(usize::MAX, |free| free / 3))
    }

    /// How many threads can safely share `memory` bytes, up to the number `wanted` or else one for each core.
    pub fn threads_within(memory: usize, wanted: Option<NonZeroUsize>) -> usize {
        let wanted = wanted.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        wanted.min(memory / MIN_BYTES_PER_THREAD).clamp(1, MAX_THREADS)
    }
}

impl InputText {
    /// About the most memory that [reading it](crate::Grammar::input) takes. That comes before a parser counts anything,
    /// so compare this with [`Limits::memory`] first if the text may be of any length.
    pub fn bytes_to_read(&self, format: InputFormat) -> usize {
        let text = self.as_str();
        let count = |marks: &[u8]| text.bytes().filter(|byte| marks.contains(byte)).count();
        let copies = size::being_read(text.len());
        // Lattices and scores are judged by how many entries they have, since most of their text is soon dropped.
        match format {
            InputFormat::Lattice => copies + size::ARC * count(b"(\n"),
            InputFormat::Scored => {
                // A string before a colon is the name of a field or a tag, and is not kept.
                let words = (count(b"\"") / 2).saturating_sub(count(b":"));
                copies + size::JSON_VALUE * count(b",") + size::WORD * words
            }
            // Each character may be a word.
            InputFormat::Sentence => size::WORD * text.chars().count(),
        }
    }
}

fn in_system() -> Option<usize> {
    number_after("/proc/meminfo", "MemAvailable:")?.checked_mul(1024)
}

/// What `ulimit -v` and `ulimit -d` leave.
fn in_address_space() -> Option<usize> {
    let limits = fs::read_to_string("/proc/self/limits").ok()?;
    let left = |(limit, used)| {
        let limit = number_in(&limits, limit)?;
        Some(limit.saturating_sub(number_after("/proc/self/status", used)?.saturating_mul(1024)))
    };
    [("Max address space", "VmSize:"), ("Max data size", "VmData:")].into_iter().filter_map(left).min()
}

/// What a container or a batch system leaves: the least over this process's group and those above it.
fn in_control_groups() -> Option<usize> {
    let memberships = fs::read_to_string("/proc/self/cgroup").ok()?;
    let left = |membership: &str| {
        let (controllers, group) = membership.split_once(':')?.1.split_once(":/")?;
        let (root, [limit, used, cache]) = match controllers {
            "" => ("/sys/fs/cgroup", ["memory.max", "memory.current", "inactive_file "]),
            "memory" => (
                "/sys/fs/cgroup/memory",
                ["memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file "],
            ),
            _ => return None,
        };
        let left_in = |group: &Path| {
            let folder = Path::new(root).join(group);
            // The first version of control groups writes "no limit" as a huge number.
            let limit = number_after(folder.join(limit), "").filter(|&limit| (limit as u64) < 1 << 60)?;
            let reclaimable = number_after(folder.join("memory.stat"), cache).unwrap_or(0);
            Some(limit.saturating_sub(number_after(folder.join(used), "")?.saturating_sub(reclaimable)))
        };
        Path::new(group).ancestors().filter_map(left_in).min()
    };
    memberships.lines().filter_map(left).min()
}

fn number_after(file: impl AsRef<Path>, key: &str) -> Option<usize> {
    number_in(&fs::read_to_string(file).ok()?, key)
}

fn number_in(text: &str, key: &str) -> Option<usize> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}
