//! Ways for a device to differ from the circuit that are not faults in its units.

use super::convention::Convention;

/// A difference between a device and the circuit that is not a fault in some units.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Impairment {
    /// Every output is zero.
    Silence,
    /// The device is a right transform, but information is lost at a port.
    #[non_exhaustive]
    PortLoss {
        /// The transform.
        convention: Box<Convention>,
        /// What is lost.
        loss: PortLoss,
    },
    /// Adders overflow.
    #[non_exhaustive]
    Overflow {
        /// The magnitude at which they do.
        limit: f64,
        /// Otherwise they wrap around.
        saturates: bool,
        /// Otherwise only the adders that were located do.
        is_in_every_adder: bool,
    },
    /// Nearly every output has a small error, which may be noise.
    #[non_exhaustive]
    Noise {
        /// The root mean square of the error.
        rms: f64,
        /// How far that is below the signal, in decibels.
        snr: f64,
    },
    /// The twiddles are right, but stored in short words. Such a device is healthy.
    #[non_exhaustive]
    ShortTwiddles {
        /// The width of each part, with the sign.
        bits: u32,
    },
}

/// A mistake at the ports that cannot be undone.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum PortLoss {
    /// The outputs are only the real parts.
    OnlyRealParts,
    /// The outputs are only the imaginary parts.
    OnlyImaginaryParts,
    /// The outputs are only the magnitudes.
    OnlyMagnitudes,
    /// The outputs are only the squared magnitudes.
    OnlySquaredMagnitudes,
    /// The imaginary parts of the inputs are ignored.
    ImaginaryInputsIgnored,
    /// The whole stream is delayed, so that samples move from one vector into the next.
    #[non_exhaustive]
    Delay {
        /// Otherwise it is the outputs.
        is_inputs: bool,
        /// It is negative if the stream is early.
        samples: i64,
    },
}
