//! Any bytes give whole vectors of finite samples, or an error. The first byte picks the options.
#![no_main]

use std::io::Cursor;

use fft_circuit::Complex64;
use fft_circuit::vectors::{HexFormat, Options, Reader};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, bytes)) = data.split_first() else { return };
    let (len, name) = (
        1 + usize::from(choice & 3),
        ["a.csv", "a.json", "a.hex", "a"][usize::from(choice >> 2 & 3)],
    );
    let options = Options::new(len).pad(choice & 16 != 0);
    let source = Cursor::new(bytes.to_vec());
    if choice & 32 == 0 {
        let read =
            Reader::<Complex64>::from_read(source, name, &options.hex(HexFormat::fixed(16, 15)));
        if let Ok(samples) = read.and_then(|mut reader| reader.read_all()) {
            assert!(samples.len() % len == 0 && samples.iter().all(|z| z.is_finite()));
        }
    } else if let Ok(samples) =
        Reader::<i128>::from_read(source, name, &options.hex(HexFormat::integer(64)))
            .and_then(|mut reader| reader.read_all())
    {
        assert_eq!(samples.len() % len, 0);
    }
});
