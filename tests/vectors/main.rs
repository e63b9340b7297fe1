//! Vectors in and out.

#[path = "../common/mod.rs"]
mod common;

mod binary;
mod generators;
mod messages;
mod robustness;
mod round_trips;
mod text;

use std::io::Cursor;

use fft_circuit::Complex64;
use fft_circuit::number::exact;
use fft_circuit::vectors::{Element, Error, Options, Reader};

fn read<T: Element>(
    name: &str,
    bytes: impl AsRef<[u8]>,
    options: &Options,
) -> Result<Vec<T>, Error> {
    Reader::from_read(Cursor::new(bytes.as_ref().to_vec()), name, options)?.read_all()
}

/// The samples on one line, or the message.
fn show(result: Result<Vec<Complex64>, Error>) -> String {
    match result {
        Ok(samples) => samples.into_iter().map(exact).collect::<Vec<_>>().join(" "),
        Err(error) => error.to_string(),
    }
}

/// A `.npy` file of version 1.
fn npy(descr: &str, fortran_order: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if fortran_order { "True" } else { "False" };
    let header = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': {shape}, }}\n");
    let length = (header.len() as u16).to_le_bytes();
    [b"\x93NUMPY\x01\x00", &length[..], header.as_bytes(), data].concat()
}

fn doubles(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// A WAV file of integer samples.
fn wav(channels: u16, bits: u16, samples: &[i32]) -> Vec<u8> {
    let sample_format = hound::SampleFormat::Int;
    let spec = hound::WavSpec { channels, sample_rate: 8000, bits_per_sample: bits, sample_format };
    let mut file = Cursor::new(Vec::new());
    let mut writer = hound::WavWriter::new(&mut file, spec).unwrap();
    samples.iter().for_each(|&sample| writer.write_sample(sample).unwrap());
    writer.finalize().unwrap();
    file.into_inner()
}
