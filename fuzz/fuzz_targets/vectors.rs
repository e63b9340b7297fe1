//! Any bytes give whole vectors of finite samples, or an error. The first two bytes pick the options.
//!
//! With `READ_AS=vcd` in the environment, all the time goes to that one format.
#![no_main]

use std::io::Cursor;
use std::sync::LazyLock;

use fft_circuit::Complex64;
use fft_circuit::vectors::{
    Channel, Decimal, Element, HexFormat, Layout, Options, Packing, Radix, Reader,
};

static READ_AS: LazyLock<Option<String>> = LazyLock::new(|| std::env::var("READ_AS").ok());

/// A few bytes can stand for millions of samples, so only the first vectors are read.
const VECTORS: usize = 256;

fn with(options: Options, choice: u8) -> Options {
    match choice {
        1 => options.column("2"),
        2 => options.column("re,im"),
        3 => options.decimal(Decimal::Comma),
        4 => options.layout(Layout::Samples),
        5 => options.layout(Layout::Vectors),
        6 => options.layout(Layout::Joined),
        7 => options.channel(Channel::Iq),
        8 => options.packed(Packing::ImRe),
        9 => options.valid("valid"),
        10 => options.radix(Radix::Hex),
        11 => options.radix(Radix::Bin),
        12 => options.word(HexFormat::fixed(12, 4)),
        13 => options.skip(3),
        14 => options.clock("clk"),
        15 => options.last_axis(2),
        _ => options,
    }
}

fn read<T: Element>(bytes: &[u8], name: &str, options: &Options) -> Vec<T> {
    let mut samples = Vec::new();
    if let Ok(mut reader) = Reader::from_read(Cursor::new(bytes.to_vec()), name, options) {
        let _ = reader.read(&mut samples, VECTORS);
    }
    samples
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [first, second, bytes @ ..] = data else { return };
    let len = 1 << (first & 3);
    let name = ["a.csv", "a.mat", "a.hex", "a.cs16"][usize::from(first >> 2 & 3)];
    let options = with(with(Options::new(len).pad(first & 16 != 0), second & 15), second >> 4);
    let options = READ_AS.iter().fold(options, Options::read_as);
    if first & 32 == 0 {
        let samples: Vec<Complex64> = read(bytes, name, &options.hex(HexFormat::fixed(16, 15)));
        assert!(samples.len().is_multiple_of(len) && samples.iter().all(|z| z.is_finite()));
    } else {
        let samples: Vec<i128> = read(bytes, name, &options.hex(HexFormat::integer(12)));
        assert!(samples.len().is_multiple_of(len));
    }
});
