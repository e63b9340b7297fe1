//! Memory files, logic analysers' tables and waveforms, written here after their specifications.

use fft_circuit::Complex64;
use fft_circuit::vectors::Reader;

use super::{check_all, notes, options, show};

pub const COE: &str = "; radix = 2\nMEMORY_INITIALIZATION_RADIX = 16; hex\n\
    memory_initialization_vector=\ne018,\n; halfway\n7f80; the end\n";

pub const MIF: &str = "% two\nlines %\nDEPTH = 6; -- words\nWIDTH=8;\nADDRESS_RADIX=HEX;\n\
    DATA_RADIX=DEC;\nCONTENT\nBEGIN\n[0..4] : 16 32;\n1 : -32 24;\nEND;\n";

pub const ILA: &str = "Sample in Buffer,Sample in Window,TRIGGER,top/fft/tvalid,top/fft/tready,\
    top/fft/x_re[7:0],top/fft/x_im[7:0]\nRadix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,BINARY,SIGNED,HEX\n\
    0,0,0,0,1,0,00\n1,1,1,1,1,24,e0\n2,2,0,1,0,-128,7f\n3,3,0,1,1,-128,7f\n";

pub const SIGNAL_TAP: &str = "Groups:\nfft:u|y[3..0] = fft:u|y[3], fft:u|y[2], fft:u|y[1], fft:u|y[0]\n\n\
    Data:\ntime unit: ns, clk, fft:u|valid, fft:u|y[3..0], fft:u|y[3], fft:u|y[2], fft:u|y[1], fft:u|y[0],\n\
    0, X, X, X, X, X, X, X,\n1, 1, 1, 5, 0, 1, 0, 1,\n2, 0, 1, 5, 0, 1, 0, 1,\n3, 1, 0, 0, 0, 0, 0, 0,\n\
    4, 0, 0, 0, 0, 0, 0, 0,\n5, 1, 1, 10, 1, 0, 1, 0,\n6, 0, 1, 10, 1, 0, 1, 0,\n";

/// A bus as separate bits, with data that changes at the very time of the edge.
pub const VCD: &str = "$comment made by hand $end $timescale 1ns $end\n$scope module tb $end\n\
    $var wire 1 ! clock $end $var wire 1 # d [1] $end $var wire 1 $ d [0] $end\n$upscope $end\n\
    $enddefinitions $end\n#0 $dumpvars 0! x# x$ $end\n#5 0# 1$ 1!\n#10 0!\n#15 1# #15 1!\n\
    #20 0! $comment 1! $end\n#25 1!\n";

#[test]
fn xilinx_memories() {
    check_all(&[
        ("-", COE, "arith=q4.4 packed=im,re", "1.5-2i -8+7.9375i"),
        ("a.coe", "radix=10; coefdata=24,-32 , 16;", "arith=q4.4", "1.5 -2 1"),
        (
            "a.coe",
            "radix=10;\ncoefficient_width=8;\ncoefdata=24,-32;",
            "arith=q4.4 rows=joined",
            "1.5-2i",
        ),
        ("a.coe", "radix=10;\ncoefdata=0.5,-1;", "", "0.5 -1"),
        (
            "a.coe",
            "memory_initialization_radix=2;\nmemory_initialization_vector=\n11100000\n;",
            "arith=q4.4",
            "-2",
        ),
        ("a.mif", "00011000\n11100000\n", "arith=q4.4", "1.5 -2"),
        ("a.coe", "coefficient_width=6; radix=16; as said\ncoefdata=10,3f;", "arith=q8.0", "16 -1"),
        ("a.coe", COE, "arith=q4.4", "error: `packed=im,re`"),
        ("a.coe", "radix=7;\ncoefdata=1;", "arith=q4.4", "error: line 1: '7' is not hex"),
        ("a.coe", "radix=10;\ncoefdata=1;\n2;", "arith=q4.4", "error: line 3: more follows"),
        ("a.coe", "radix=10;\n", "arith=q4.4", "error: lists its words after"),
    ]);
}

#[test]
fn intel_memories() {
    check_all(&[
        ("a.csv", "# depth, width\n# content, beginning at noon\n10\n11\n", "arith=q8.0", "10 11"),
        ("a.mif", &MIF.replace("24", "2.5"), "arith=q4.4", "error: '.' is not a decimal word"),
        ("-", MIF, "arith=q4.4", "1 -2 1.5 2 1 0"),
        (
            "a.mif",
            "WIDTH=16;DEPTH=1;CONTENT BEGIN 0:E018;END;",
            "arith=q4.4 packed=im,re",
            "1.5-2i",
        ),
        (
            "a.mif",
            &MIF.replace("[0..4]", "[0..6]"),
            "arith=q4.4",
            "error: line 9: '[0..6]' cannot hold",
        ),
        (
            "a.mif",
            &MIF.replace("24", "2A"),
            "arith=q4.4",
            "error: line 10: '2A' is not a decimal word",
        ),
        ("a.mif", &MIF.replace("END;", ""), "arith=q4.4", "error: cut short"),
        ("a.mif", &MIF.replace("= 6", "= 99999999999"), "arith=q4.4", "error: DEPTH as 1 to"),
    ]);
    assert!(notes("a.mif", MIF, &options(1, "arith=q4.4")).contains("read 0 for 1 word"));
}

#[test]
fn vivado() {
    let no_radix = ILA.replace("Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,BINARY,SIGNED,HEX\n", "");
    check_all(&[
        ("a.csv", ILA, "arith=q4.4 valid=tvalid,tready", "1.5-2i -8+7.9375i"),
        (
            "a.csv",
            &ILA.replace(',', ";"),
            "arith=q4.4 valid=fft/tready skip=1",
            "1.5-2i -8+7.9375i",
        ),
        ("a.csv", &ILA.to_uppercase(), "arith=q4.4 valid=trigger", "1.5-2i"),
        ("a.csv", ILA, "arith=q4.4 column=x_im", "0 -2 7.9375 7.9375"),
        ("a.csv", ILA, "arith=q8.4 valid=TRIGGER", "1.5-2i"),
        ("a.csv", ILA, "arith=q2.4 valid=tvalid,tready", "1.5-2i -8+7.9375i"),
        ("a.csv", &no_radix, "arith=q4.4 column=x_im valid=TRIGGER", "-2"),
        (
            "a.csv",
            ILA,
            "arith=q4.4 valid=vaild",
            "error: there is no column 'vaild'; `valid` takes",
        ),
        ("a.csv", ILA, "arith=q4.4 valid=x_im", "error: neither 0 nor 1"),
        (
            "a.csv",
            &ILA.replace("SIGNED,HEX\n", "ASCII,HEX\n"),
            "arith=q4.4",
            "error: exported as 'ASCII'",
        ),
        (
            "a.csv",
            &ILA[..ILA.len() - 4],
            "arith=q4.4",
            "error: line 6: 6 cells, but the header has 7",
        ),
    ]);
    assert!(
        notes("a.csv", ILA, &options(3, "arith=q4.4")).contains("give `valid` 'top/fft/tvalid'")
    );
}

#[test]
fn signal_tap() {
    let bus = |words: [&str; 2]| {
        format!("Data:\ntime unit: ns, y[7..0],\n0, {},\n1, {},\n", words[0], words[1])
    };
    check_all(&[
        ("a.csv", SIGNAL_TAP, "arith=q4.0 valid=valid", "5 -6"),
        ("a.csv", SIGNAL_TAP, "arith=q4.0 column=y", "5 0 -6"),
        ("a.csv", &bus(["18h", "E0h"]), "arith=q4.4", "1.5 -2"),
        ("a.csv", &bus(["00011000", "11100000"]), "arith=q4.4", "1.5 -2"),
        ("a.csv", &bus(["24", "-32"]), "arith=q4.4", "1.5 -2"),
        ("a.csv", &bus(["18", "80"]), "arith=q4.4", "error: pass `radix=hex` or dec"),
        ("a.csv", &bus(["18", "80"]), "arith=q4.4 radix=hex", "1.5 -8"),
    ]);
}

#[test]
fn waveforms() {
    check_all(&[
        ("-", VCD, "arith=q2.0", "1 -1"),
        ("-", VCD, "arith=q2.0 skip=2", "-1"),
        ("-", VCD, "arith=q2.0 valid=d[1]", "-1"),
        ("-", &VCD.replace("clock", "tick"), "arith=q2.0", "error: `clock=NAME`"),
        ("-", &VCD.replace("clock", "tick"), "arith=q2.0 clock=tb.tick", "1 -1"),
        ("-", &VCD.replace("#20", "#20 z$"), "arith=q2.0", "error: line 11: a word has unknown"),
        ("-", &VCD.replace("#10", "oops"), "arith=q2.0", "error: line 8: 'oops' is no change"),
        ("-", &VCD[..100], "arith=q2.0", "error: cut short"),
    ]);
}

#[test]
fn a_valid_column_in_any_table() {
    check_all(&[
        ("a.csv", "ok,level\n0,\n1,5\nTRUE,6\n0,7\n", "valid=ok", "5 6"),
        ("a.txt", "5 1 1\n6 2 0\n7 3 1\n", "valid=3", "5+i 7+3i"),
        ("a.csv", "re,im\n5,1\n", "valid=ok", "5+i"),
        ("a.csv", "okay,re,im\n0,5,1\n", "valid=ok", "error: there is no column 'ok'"),
    ]);
}

#[test]
fn parts_in_two_files() {
    let folder = tempfile::tempdir().unwrap();
    let read = |re: &str, im: &str, settings| {
        let paths = ["re.txt", "im.txt"].map(|name| folder.path().join(name));
        std::fs::write(&paths[0], re).and_then(|()| std::fs::write(&paths[1], im)).unwrap();
        let reader = Reader::<Complex64>::open(
            paths[0].to_str().unwrap(),
            &options(2, settings).imag(&paths[1]),
        );
        show(reader.and_then(|mut reader| reader.read_all()))
    };
    assert_eq!(read("1 2\n3 4\n", "imag\n5\n6\n7\n8\n", ""), "1+5i 2+6i 3+7i 4+8i");
    assert_eq!(
        read("00\n18\n80\n", "00 e0 7f\n", "word=q4.4 radix=hex skip=1"),
        "1.5-2i -8+7.9375i"
    );
    assert!(read("1\n2\n", "5\n", "").contains("the imaginary parts end after 1"));
    assert!(read("1\n2\n", "5\n6\n7\n", "").contains("the real parts end after 2"));
    assert!(read("1\n2\n", "5\nsix\n", "").contains("im.txt, line 2"));
}
