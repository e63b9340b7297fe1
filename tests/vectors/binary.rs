//! NumPy arrays and WAV files.

use fft_circuit::vectors::{Channel, Options};

use crate::{doubles, npy, read, show, wav};

#[test]
fn arrays_of_every_usual_type() {
    let cases: [(&str, &[u8], &str); 9] = [
        ("|b1", &[1], "1"),
        ("|i1", &[0xfe], "-2"),
        ("<u2", &[0xfe, 0xff], "65534"),
        (">i4", &(-70000i32).to_be_bytes(), "-70000"),
        ("<f2", &[0x00, 0xbe], "-1.5"),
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
