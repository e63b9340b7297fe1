//! Files that Octave, R, NumPy, sox and three simulators really wrote. `files/sources` makes them.

use fft_circuit::Complex64;
use fft_circuit::vectors::{Options, Reader};

use super::{options, read, show};

const RE: [i32; 8] = [1200, -345, 6789, -32768, 32767, 0, -1, 4242];
const IM: [i32; 8] = [-500, 207, -9876, 15, -2048, 31000, 77, -4243];

pub const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/vectors/files");

fn open(file: &str, options: &Options) -> Reader<Complex64> {
    Reader::open(&format!("{FOLDER}/{file}"), options).unwrap_or_else(|error| panic!("{error}"))
}

fn samples(unit: f64, has_im: bool) -> Vec<Complex64> {
    let sample =
        |k: usize| Complex64::new(RE[k].into(), if has_im { IM[k].into() } else { 0.0 }) / unit;
    (0..8).map(sample).collect()
}

fn bytes(file: &str) -> Vec<u8> {
    std::fs::read(format!("{FOLDER}/{file}")).unwrap()
}

#[test]
fn each_holds_the_eight_samples() {
    let (words, real, quarters) = (samples(1.0, true), samples(1.0, false), samples(4.0, true));
    let fractions = samples(32768.0, true);
    for (file, settings, expected) in [
        ("octave-v4.mat", "", &words),
        ("octave-v6.mat", "", &words),
        ("octave-v7.mat", "", &words),
        ("octave-v7.mat", "word=q1.15", &fractions),
        ("octave-parts.mat", "", &words),
        ("octave-parts.mat", "column=re", &real),
        ("numpy.npz", "", &words),
        ("numpy-packed.npz", "word=q1.15", &fractions),
        ("numpy-two.npz", "column=after rows=joined", &words),
        ("numpy.cf32", "", &words),
        ("numpy.cs16", "", &fractions),
        ("numpy.cs16", "word=int16", &words),
        ("radio.sigmf", "", &fractions),
        ("radio.sigmf-meta", "", &fractions),
        ("radio.sigmf-data", "", &fractions),
        ("radio.sigmf-data", "read-as=ci16_be", &fractions),
        ("sox-pipe-24.wav", "channel=iq", &fractions),
        ("sox-pipe-3.wav", "channel=3", &samples(32768.0, false)),
        ("sox-rifx.wav", "channel=iq", &fractions),
        ("sox-rifx-24.wav", "channel=iq", &fractions),
        ("radio.sigmf.gz", "", &fractions),
        ("r-csv2.csv", "", &quarters),
        ("r-csv2-rows.csv", "", &quarters),
        ("r-table.txt", "", &words),
        ("r-table-commas.txt", "", &words),
        ("r-table-real.txt", "", &real),
        ("r-cbind.txt", "", &words),
        ("r-cbind-blocks.txt", "", &words),
        ("r-named.txt", "", &words),
        ("r-dput.txt", "", &real),
        ("icarus-printed.txt", "arith=q1.15", &fractions),
        ("icarus-writememh.mem", "arith=q1.15 packed=re,im", &fractions),
        ("ghdl.vcd", "arith=q1.15", &fractions),
    ] {
        let read = open(file, &options(8, settings)).read_all();
        assert_eq!(read.as_ref(), Ok(expected), "{file} {settings}");
    }
}

#[test]
fn the_text_of_sox_has_the_samples_to_eleven_digits() {
    let read = open("sox.dat", &options(8, "channel=iq")).read_all().unwrap();
    assert_eq!(read.len(), 8);
    for (found, expected) in read.iter().zip(samples(32768.0, true)) {
        assert!((found - expected).norm() < 1e-10, "{found}, not {expected}");
    }
}

#[test]
fn a_waveform_is_sampled_as_a_register_would_take_it() {
    for file in ["icarus.vcd", "verilator.vcd"] {
        for settings in [
            "column=in_re,in_im valid=in_valid",
            "column=out_re,out_im valid=out_valid clock=clk",
            "column=dut.out_re,dut.out_im[15:0] valid=dut.out_valid",
            "column=pair_re,pair_im valid=pair_valid",
            "column=wide_re,wide_im valid=in_valid",
            "column=tdata valid=in_valid packed=im,re",
        ] {
            let read = open(file, &options(8, &format!("arith=q1.15 {settings}"))).read_all();
            assert_eq!(read, Ok(samples(32768.0, true)), "{file} {settings}");
        }
        let read = open(file, &options(8, "column=level valid=in_valid")).read_all();
        assert_eq!(read, Ok(samples(4.0, false)), "{file}");
    }
}

#[test]
fn a_matlab_matrix_has_its_vectors_wherever_they_fit() {
    for settings in ["column=columns", "column=rows"] {
        let read = open("octave-matrices.mat", &options(4, settings)).read_all();
        assert_eq!(read, Ok(samples(1.0, true)), "{settings}");
    }
}

#[test]
fn a_sine_keeps_its_first_zero() {
    let sine = open("octave-sine.csv", &Options::new(1024)).read_all().unwrap();
    assert_eq!((sine.len(), sine[0].re), (1024, 0.0));
    // With one row too many, dropping the first would make whole vectors.
    let longer = [bytes("octave-sine.csv"), b"0.5".into()].concat();
    assert!(show(read("a.csv", longer, &Options::new(1024))).contains("leaves 1 over"));
}

#[test]
fn the_rate_is_known_where_the_file_gives_it() {
    for file in ["octave-v7.mat", "numpy.npz", "radio.sigmf", "sox-rifx.wav", "sox.dat"] {
        assert_eq!(open(file, &options(8, "channel=1")).rate(), Some(8000.0), "{file}");
    }
    assert_eq!(open("numpy.cf32", &Options::new(8)).rate(), None);
    let table = std::io::Cursor::new("Time (ms),level\n0,5\n0.5,1\n1,7\n1.5,2\n");
    let reader = Reader::<Complex64>::from_read(table, "a.csv", &Options::new(4)).unwrap();
    assert_eq!(reader.rate(), Some(2000.0));
}

#[test]
fn no_cut_or_damaged_archive_gives_other_samples() {
    for file in ["octave-v7.mat", "numpy.npz", "numpy-packed.npz"] {
        let whole = bytes(file);
        let options = options(8, if file.contains("packed") { "column=re,im" } else { "column=x" });
        for at in 0..whole.len() {
            let mut damaged = whole.clone();
            damaged[at] ^= 0x14;
            for bytes in [&damaged[..], &whole[..at]] {
                if let Ok(read) = read::<Complex64>(file, bytes, &options) {
                    assert_eq!(read, samples(1.0, true), "{file} at {at}");
                }
            }
        }
    }
}

#[test]
fn what_cannot_be_read_says_what_to_do() {
    let message = |file, settings| show(read(file, bytes(file), &options(8, settings)));
    assert!(
        message("numpy-two.npz", "").contains("'before', 'after'; pick one with `column=NAME`")
    );
    assert!(message("octave-v7.mat", "column=label").contains("'label' is text"));
    assert!(message("icarus.vcd", "arith=q1.15").contains("'bench.out_re[15:0]'"));
    assert!(message("ghdl.vcd", "").contains("`word=q1.15`"));
    assert!(message("radio.sigmf-data", "").contains("two files"));
    let newest = [&b"MATLAB 7.3 MAT-file"[..], &[b' '; 200]].concat();
    assert!(show(read("a.mat", newest, &Options::new(8))).contains("'-v7'"));
}
