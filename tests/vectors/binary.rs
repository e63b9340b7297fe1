//! NumPy arrays and WAV files.

use fft_circuit::vectors::{Channel, Options};

use super::{doubles, npy, read, show, wav};

#[test]
fn arrays_of_every_usual_type() {
    let cases: [(&str, &[u8], &str); 10] = [
        ("|b1", &[1], "1"),
        ("|i1", &[0xfe], "-2"),
        ("<u2", &[0xfe, 0xff], "65534"),
        (">i4", &(-70000i32).to_be_bytes(), "-70000"),
        ("<f2", &[0x00, 0xbe], "-1.5"),
        (">f2", &[0x00, 0x01], "5.960464477539063e-8"),
        (">f4", &0.25f32.to_be_bytes(), "0.25"),
        ("<c8", &[1f32.to_le_bytes(), 2f32.to_le_bytes()].concat(), "1+2i"),
        (">c16", &[0.1f64.to_be_bytes(), 2f64.to_be_bytes()].concat(), "0.1+2i"),
        ("<c16", &doubles(&[0.1, -2.0]), "0.1-2i"),
    ];
    for (descr, data, expected) in cases {
        assert_eq!(show(read("-", npy(descr, false, "(1,)", data), &Options::new(1))), expected);
    }
    let largest = npy("<u8", false, "(1L,)", &[0xff; 8]);
    assert_eq!(read("a.NPY", largest, &Options::new(1)), Ok(vec![i128::from(u64::MAX)]));
}

#[test]
fn the_shape_says_where_the_vectors_are() {
    let array = |fortran_order, shape, options: Options| {
        show(read("a.npy", npy("|u1", fortran_order, shape, &[1, 2, 3, 4, 5, 6]), &options))
    };
    assert_eq!(array(false, "(2, 3)", Options::new(3)), "1 2 3 4 5 6");
    assert_eq!(array(true, "(2, 3)", Options::new(3)), "1 3 5 2 4 6");
    assert_eq!(array(true, "(1, 3, 2)", Options::new(6)), "1 4 2 5 3 6");
    assert_eq!(array(false, "(3, 2)", Options::new(2)), "1 2 3 4 5 6");
    assert_eq!(array(false, "(3, 2)", Options::new(3)), "1+2i 3+4i 5+6i");
    assert_eq!(array(false, "(3, 2)", Options::new(3).column("2")), "2 4 6");
    assert_eq!(array(false, "(6, 1)", Options::new(6)), "1 2 3 4 5 6");
    assert_eq!(array(false, "(2, 3)", Options::new(4).pad(true)), "1 2 3 0 4 5 6 0");
}

#[test]
fn pcm_is_scaled_to_one() {
    for bits in [8, 16, 24, 32] {
        let file = wav(1, bits, &[-1 << (bits - 1), 1 << (bits - 2), 0]);
        assert_eq!(show(read("a.wav", file, &Options::new(3))), "-1 0.5 0", "{bits} bits");
    }
    assert_eq!(read("a.wav", wav(1, 16, &[-5, 9]), &Options::new(2)), Ok(vec![-5i128, 9]));
}

#[test]
fn stereo_gives_a_channel_or_iq() {
    let channel = |name: &str| {
        let options = Options::new(2).channel(name.parse::<Channel>().unwrap());
        show(read("a.wav", wav(2, 8, &[64, -32, 0, 16]), &options))
    };
    assert_eq!(channel("Left"), "0.5 0");
    assert_eq!(channel("2"), "-0.25 0.125");
    assert_eq!(channel("iq"), "0.5-0.25i 0.125i");
}

#[test]
fn doubles_from_a_pipe_after_an_odd_chunk() {
    let format = b"fmt \x10\0\0\0\x03\0\x01\0\x01\0\0\0\x08\0\0\0\x08\0\x40\0";
    let start = [b"RIFF\xff\xff\xff\xffWAVE", &format[..], b"LIST\x03\0\0\0abc\0"].concat();
    let file = [&start[..], b"data\xff\xff\xff\xff", &doubles(&[0.1, -3.0])].concat();
    assert_eq!(show(read("-", file, &Options::new(2))), "0.1 -3");
}

/// A WAV file of one channel, with the bytes of a sample and the bits that its header claims.
fn pcm(start: &[u8], bytes: u8, bits: u8, length: [u8; 4], sound: &[u8]) -> Vec<u8> {
    let format = [1, 0, 1, 0, 0x40, 0x1f, 0, 0, 0, 0, 0, 0, bytes, 0, bits, 0];
    [start, b"fmt \x10\0\0\0", &format, b"data", &length, sound].concat()
}

#[test]
fn pcm_of_every_layout() {
    let riff = b"RIFF\0\0\0\0WAVE";
    let rf64 = [&b"RF64\xff\xff\xff\xffWAVEds64\x1c\0\0\0"[..], &[0; 8], &[2], &[0; 19]].concat();
    for (file, what) in [
        (pcm(riff, 2, 12, [2, 0, 0, 0], &[0, 0xc0]), "12 bits"),
        (pcm(riff, 3, 20, [3, 0, 0, 0], &[0, 0, 0xc0, 0]), "20 bits"),
        (pcm(riff, 4, 24, [4, 0, 0, 0], &[0, 0, 0xc0, 0]), "24 bits in 4 bytes"),
        (pcm(riff, 3, 24, [0xff, 0xef, 0xff, 0x7f], &[0, 0, 0xc0, 0]), "a pipe, and a pad byte"),
        (pcm(&rf64, 2, 16, [0xff; 4], b"\0\xc0LIST"), "RF64"),
    ] {
        assert_eq!(show(read("-", file, &Options::new(1))), "-0.5", "{what}");
    }
}

#[test]
fn raw_iq_is_scaled_as_sound_is() {
    let iq = |name, bytes: &[u8]| show(read(name, bytes, &Options::new(1)));
    assert_eq!(iq("a.cu8", &[192, 0]), "0.5-i");
    assert_eq!(iq("a.CS8", &[64, 128]), "0.5-i");
    // These are also the first bytes of a gzip file.
    assert_eq!(iq("a.cs8", &[0x1f, 0x8b]), "0.2421875-0.9140625i");
    assert!(iq("a.cs16", &[0; 6]).contains("in the middle of a sample"));
    assert!(show(read("-", [0; 4], &Options::new(1).read_as("cs17"))).contains("`read_as` takes"));
}
