//! Seeded randomness that is the same on every platform and any number of threads.

use rand::SeedableRng;

/// The generator behind every random choice.
pub type Random = chacha20::ChaCha8Rng;

/// One of a seed's independent streams. Each trial or purpose takes its own.
pub fn stream(seed: u64, stream: u64) -> Random {
    let mut random = Random::seed_from_u64(seed);
    random.set_stream(stream);
    random
}
