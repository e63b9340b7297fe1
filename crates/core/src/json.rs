//! Parts of JSON that several results share.

use num_complex::Complex64;
use serde_json::{Value, json};

use crate::number::{Number, exact_real};

/// The keys of two objects in one, in that order.
pub(crate) fn joined(mut first: Value, second: Value) -> Value {
    if let (Some(object), Value::Object(more)) = (first.as_object_mut(), second) {
        object.extend(more);
    }
    first
}

/// A residue as an integer, and any other sample as `[re, im]`.
pub(crate) fn sample(number: Number, is_modular: bool) -> Value {
    match number {
        Number::Integer(residue) if is_modular => json!(residue as u64),
        _ => json!([number.to_complex().re, number.to_complex().im]),
    }
}

/// A list of vectors of `len` samples, equal to what a [`Writer`](crate::vectors::Writer) writes.
pub(crate) fn vectors(samples: &mut dyn Iterator<Item = Number>, len: usize) -> Value {
    // The writer gives a whole number no fraction, and so it reads back as an integer.
    let part = |x: f64| exact_real(x).parse().map_or(Value::Null, Value::Number);
    let sample = |sample| match sample {
        Number::Integer(integer) => serde_json::Number::from_i128(integer).into(),
        Number::Complex(Complex64 { re, im }) => json!([part(re), part(im)]),
    };
    let next = || {
        let vector: Vec<Value> = samples.take(len).map(sample).collect();
        (!vector.is_empty()).then_some(vector)
    };
    std::iter::from_fn(next).collect()
}
