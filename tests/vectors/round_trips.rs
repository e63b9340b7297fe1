//! Whatever is written reads back the same, and long sources stream.

use std::io::{Cursor, ErrorKind, Read};
use std::path::Path;

use fft_circuit::Complex64;
use fft_circuit::vectors::{Element, Format, HexFormat, Options, Reader, Writer};
use proptest::collection::vec;
use proptest::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL, ZERO};
use proptest::prelude::*;

use super::{npy, read};
use crate::common;

fn write<T: Element>(
    name: &str,
    samples: &[T],
    len: usize,
    hex: HexFormat,
) -> std::io::Result<Vec<u8>> {
    let format = Format::from_path(Path::new(name)).unwrap();
    let mut writer = Writer::seekable(Cursor::new(Vec::new()), format, len, Some(hex))?;
    samples.chunks(2 * len).try_for_each(|batch| writer.write(batch))?;
    Ok(writer.finish()?.into_inner())
}

fn round_trip<T: Element>(name: &str, samples: &[T], len: usize, hex: HexFormat) -> Vec<T> {
    read(name, write(name, samples, len, hex).unwrap(), &Options::new(len).hex(hex)).unwrap()
}

/// A length, and the samples of a few vectors of that length.
fn vectors<S: Strategy + Clone>(sample: S) -> impl Strategy<Value = (usize, Vec<S::Value>)> {
    (1..5usize, 1..5usize).prop_flat_map(move |(len, n)| (Just(len), vec(sample.clone(), len * n)))
}

/// Small whole numbers are the ones that look like headers, indices and decimal commas.
fn part() -> impl Strategy<Value = f64> + Clone {
    prop_oneof![4 => (0..3).prop_map(f64::from), 1 => POSITIVE | NEGATIVE | NORMAL | SUBNORMAL | ZERO]
}

proptest! {
    #![proptest_config(common::seeded(300))]

    #[test]
    fn doubles((len, parts) in vectors((part(), part()))) {
        let samples: Vec<_> = parts.into_iter().map(|(re, im)| Complex64::new(re, im)).collect();
        for name in ["a.csv", "a.JSON", "a.npy"] {
            prop_assert_eq!(&round_trip(name, &samples, len, HexFormat::integer(1)), &samples);
        }
    }

    #[test]
    fn integers((len, words) in vectors(prop_oneof![0..3u64, any::<u64>()])) {
        let samples: Vec<_> = words.into_iter().map(i128::from).collect();
        for name in ["a.txt", "a.json", "a.npy", "a.hex"] {
            prop_assert_eq!(&round_trip(name, &samples, len, HexFormat::integer(64)), &samples);
        }
    }

    #[test]
    fn fixed_point((len, words) in vectors((-512..512, -512..512))) {
        let sample = |(re, im): (i32, i32)| Complex64::new(re.into(), im.into()) / 128.0;
        let samples: Vec<_> = words.into_iter().map(sample).collect();
        prop_assert_eq!(round_trip("a.hex", &samples, len, HexFormat::fixed(10, 7)), samples);
    }
}

#[test]
fn what_is_written() {
    let samples = [Complex64::new(0.5, -1.0), Complex64::new(0.0, 0.25)];
    let file = |name| write(name, &samples, 1, HexFormat::fixed(6, 5)).unwrap();
    assert_eq!(file("a.csv"), b"re,im\n0.5,-1\n0,0.25\n");
    assert_eq!(file("a.json"), b"[[[0.5,-1]],[[0,0.25]]]");
    assert_eq!(file("a.hex"), b"10 20\n00 08\n");
    let header = "{'descr': '<c16', 'fortran_order': False, 'shape': (2, 1), }";
    let header = [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes()].concat();
    assert_eq!(file("a.npy"), [header, super::doubles(&[0.5, -1.0, 0.0, 0.25])].concat());
}

#[test]
fn what_would_not_read_back_is_not_written() {
    let hex = HexFormat::fixed(6, 5);
    for (name, re) in [("a.csv", f64::NAN), ("a.hex", 1.0), ("a.hex", 0.1)] {
        let error = write(name, &[Complex64::from(re)], 1, hex).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidData);
    }
    assert_eq!(round_trip("a.npy", &[-1i128, 5], 1, hex), [-1, 5]);
    assert!(write("a.npy", &[-1, i128::from(u64::MAX)], 1, hex).is_err());
}

#[test]
fn a_full_disk_is_an_error() {
    let mut disk = [0; 8];
    let mut writer = Writer::new(&mut disk[..], Format::Csv, 1, None).unwrap();
    writer.write(&[12345i128]).unwrap();
    assert_eq!(writer.finish().unwrap_err().kind(), ErrorKind::WriteZero);
}

/// Some bytes, over and over.
struct Endless(std::iter::Cycle<std::slice::Iter<'static, u8>>);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        buffer.iter_mut().zip(&mut self.0).for_each(|(slot, byte)| *slot = *byte);
        Ok(buffer.len())
    }
}

#[test]
fn endless_sources_stream() {
    let options = Options::new(4).hex(HexFormat::integer(8));
    let endless = |name, start: Vec<u8>, bytes: &'static [u8]| {
        Reader::from_read(Cursor::new(start).chain(Endless(bytes.iter().cycle())), name, &options)
    };
    for reader in [
        endless("a.csv", b"value\n".into(), b"7\r\n"),
        endless("a.hex", Vec::new(), b"07\n"),
        endless("a.npy", npy("|u1", false, "(1000000000000, 4)", &[]), &[7]),
    ] {
        let (mut reader, mut batch) = (reader.unwrap(), vec![0i128; 5]);
        for vectors in [1, 20_000, 3] {
            assert_eq!(reader.read(&mut batch, vectors), Ok(vectors));
            assert_eq!(batch, vec![7; 4 * vectors]);
        }
    }
    let mut random = Reader::<Complex64>::open("random:1000000000000", &options).unwrap();
    assert_eq!(random.vectors_hint(), Some(1_000_000_000_000));
    assert!(random.read_all().is_err());
    assert_eq!(std::thread::spawn(move || random.read(&mut Vec::new(), 2)).join().unwrap(), Ok(2));
}
