//! Reading MATLAB's `.mat` files of version 4.
//!
//! Each matrix is five numbers (type, rows, columns, whether it is complex, the length of its
//! name), then its name, its real parts and its imaginary parts.

use super::archive::{Bytes, Variable, matlab_arrays};
use super::machine::{Kind, Word};
use crate::vectors::error::{Result, refuse};

/// By the tens of a matrix's type.
const WORDS: [(Kind, usize); 6] = [
    (Kind::Float, 8),
    (Kind::Float, 4),
    (Kind::Signed, 4),
    (Kind::Signed, 2),
    (Kind::Unsigned, 2),
    (Kind::Unsigned, 1),
];

pub(super) fn variables(bytes: &Bytes) -> Result<Vec<Variable>> {
    let (mut variables, mut at) = (Vec::new(), 0);
    let take = |at: &mut u64, len: u64| {
        let part = bytes.part(*at, len)?;
        *at += len;
        Result::Ok(part)
    };
    while at < bytes.len() as u64 {
        let header = take(&mut at, 20)?;
        // The type is below 1000 in a little-endian file, and from 1000 up in a big-endian one.
        let big_endian = header[2] != 0 || header[3] != 0;
        let [kind, rows, columns, is_complex, name_len] = [0, 4, 8, 12, 16].map(|start| {
            let field = [0, 1, 2, 3].map(|index| header[start + index]);
            u64::from(if big_endian {
                u32::from_be_bytes(field)
            } else {
                u32::from_le_bytes(field)
            })
        });
        let word = WORDS
            .get((kind % 1000 / 10) as usize)
            .and_then(|&(kind, bytes)| Word::new(kind, bytes, big_endian))
            .filter(|_| kind / 1000 == u64::from(big_endian) && is_complex < 2);
        let Some(word) = word else { refuse!("this is no MAT-file, or a damaged one") };
        let name = String::from_utf8_lossy(&take(&mut at, name_len)?).trim_end_matches('\0').into();
        let mut parts = Vec::new();
        for _ in 0..=is_complex {
            parts.push((word, take(&mut at, (rows * columns).saturating_mul(word.bytes()))?));
        }
        let is_numeric = kind.is_multiple_of(10);
        variables.push(Variable {
            name,
            len: if is_numeric { rows * columns } else { 0 },
            unpack: Box::new(move |options, notes| {
                if !is_numeric {
                    refuse!("this variable is text or sparse; save a full array of numbers");
                }
                Ok(matlab_arrays(parts.clone(), &[rows, columns], options, notes))
            }),
        });
    }
    Ok(variables)
}
