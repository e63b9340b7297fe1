//! Vectors in and out.
