//! Raw words: their radix, their width, and how many samples each holds.

use fft_circuit::Complex64;
use fft_circuit::vectors::{Format, HexFormat, Writer};

use super::{check_all, notes, options, read};

#[test]
fn words_in_a_file_of_any_name() {
    check_all(&[
        ("a.txt", "18 e0 // one\n80 7f # two\n", "arith=q4.4", "1.5-2i -8+7.9375i"),
        ("a.txt", "18 e0 -- one\n", "arith=q4.4 radix=hex", "1.5-2i"),
        (
            "a.csv",
            "Run 7 of 9\nn,im,re\n0,e0,18\n1,7f,80\n",
            "word=q4.4 radix=hex",
            "1.5-2i -8+7.9375i",
        ),
        (
            "a.csv",
            "t,ok,re,im\n0.5,0,00,00\n1.5,1,18,e0\n",
            "word=q4.4 radix=hex valid=ok",
            "1.5-2i",
        ),
        ("a.txt", "00011000 11100000\n", "arith=q4.4", "1.5-2i"),
        ("a.mem", "0001_1000 11100000\n", "arith=q4.4 radix=bin", "1.5-2i"),
        ("a.h", "const char x[] = {\n0x18, 0xe0,\n};\n", "word=q4.4", "1.5-2i"),
        ("a.csv", "time,level\n0.5,0x18\n1.5,8'he0\n", "word=q4.4", "1.5 -2"),
        ("a.txt", "18\ne0\n", "arith=q4.4 radix=hex", "1.5 -2"),
        ("a.txt", "3fc00000 c0000000\n", "word=f32", "1.5-2i"),
        ("a.txt", "24 -32 // 0\n", "word=q4.4 rows=samples", "1.5-2i"),
        ("a.txt", "24 224\n", "word=q4.4 rows=samples", "1.5-2i"),
        ("a.txt", "24 + -32j\n", "word=q4.4", "1.5-2i"),
        ("a.json", "[[24, -32]]", "word=q4.4", "1.5-2i"),
        ("a.txt", "24\n224\n", "word=uq4.4", "1.5 14"),
        (
            "a.txt",
            "1g e0\n80 7f\n",
            "arith=q4.4 radix=hex",
            "error: line 1: '1g' is not a hexadecimal",
        ),
        ("a.txt", "-24\n224\n", "word=q4.4", "error: '224' is wider than 8 bits"),
        ("a.txt", "-129\n", "word=q4.4", "error: '-129' is wider than 8 bits"),
        ("a.txt", "0.5\n", "word=q4.4", "error: '0.5' is no raw word"),
        ("a.txt", "1a e0\n80 7f\n", "", "error: pass `word=q1.7`"),
    ]);
}

#[test]
fn numbers_and_labels_are_not_taken_for_words() {
    check_all(&[
        ("a.csv", "a0,a1\n10,20\n30,40\n", "arith=q8.0 rows=joined", "10 20 30 40"),
        ("a.csv", "a0,15\na1,30\n", "arith=q8.0", "15 30"),
        ("a.csv", "dac\n100\n120\n", "arith=q12.0", "100 120"),
        ("a.txt", "1e3\n2e3\n", "arith=q12.0", "1000 2000"),
        ("a.txt", "12 34\n56 78\n", "arith=q8.0", "12+34i 56+78i"),
        ("a.txt", "0 1\n1 0\n", "arith=q1.15", "i 1"),
        ("a.txt", "0100\n0020\n", "", "100 20"),
        ("a.txt", "01\n02\n10\n99\n", "arith=q16.0", "1 2 10 99"),
        ("a.txt", "value\n0012\n9000\n", "arith=q16.0", "12 9000"),
        ("a.txt", "1e3 2e3\n0e0 1e1\n", "arith=q16.0", "1000+2000i 10i"),
        ("a.csv", "ch,val\nA1,10\nB1,20\n", "arith=q16.0 column=val", "10 20"),
        ("a.txt", "$date today\nvalue\n1\n2\n", "", "1 2"),
        ("a.txt", "1_000\n2_000\n", "arith=q16.0", "error: '1_000' is not a number"),
        ("a.txt", "10\n20\n3f\n4\n50\n", "", "error: '3f' is not a number; for hexadecimal words"),
    ]);
}

#[test]
fn no_row_of_words_is_lost_or_made_up() {
    check_all(&[
        ("a.hex", "ffgf\n0001\n", "arith=q16.0 rows=samples", "error: line 1: 'ffgf' is no row"),
        ("a.txt", "UUUU\nUUUU\n00a1\n00b2\n", "arith=q16.0 skip=2", "161 178"),
        ("a.txt", "x\nx\n100\n-5\n", "word=int16 skip=2", "100 -5"),
        ("a.hex", "0001 0002 #c\n0003 0004\n", "arith=q16.0", "1+2i 3+4i"),
        (
            "a.txt",
            "0001 0002 first\n0003 0004\n0005 0006\n",
            "arith=q16.0 radix=hex",
            "error: line 1",
        ),
        ("a.txt", "adc\n00a1\n00b3\n", "arith=q16.0", "161 179"),
        ("a.txt", "y[0] = 00a1 0002\ny[1] = 00b3 0004\n", "arith=q16.0 radix=hex", "161+2i 179+4i"),
        ("a.csv", "00a1,,00b2\n", "arith=q16.0 radix=hex", "error: a cell is empty"),
        ("a.csv", "00a1,00b2\n#NV,0001\n", "arith=q16.0 radix=hex", "error: line 2: '#NV'"),
        ("a.mem", "0000000000000011 0000000000010001\n", "arith=q16.0", "3+17i"),
        ("a.txt", "1.0\n2.0\n", "word=f32", "error: a number already"),
    ]);
}

#[test]
fn our_own_words_come_back_even_with_no_letter() {
    let format = HexFormat::fixed(16, 15);
    for units in [[0x1000, 0x2000], [0, 0x4000], [0x10, 0], [-0x8000, 0x1234]] {
        let sample = Complex64::new(units[0].into(), units[1].into()) / 32768.0;
        let mut writer = Writer::new(Vec::new(), Format::Hex, 1, Some(format)).unwrap();
        writer.write(&[sample]).unwrap();
        let options = options(1, "").hex(format).range(1.0);
        assert_eq!(read("-", writer.finish().unwrap(), &options), Ok(vec![sample]));
    }
    let residues = options(2, "").hex(HexFormat::integer(5));
    assert_eq!(read("-", "03\n10\n", &residues), Ok(vec![3i128, 16]));
    // With no zero in front either, nothing tells the two apart.
    assert!(notes("-", "12 34\n", &options(1, "arith=q8.0")).contains("as decimal"));
}

#[test]
fn a_row_of_words_is_what_rows_says() {
    check_all(&[
        ("a.hex", "10 20 30 40\n", "arith=q4.4", "1+2i 3+4i"),
        ("a.hex", "10 20 30 40\n50 60\n", "arith=q4.4 rows=samples", "1 2 3 4 5 6"),
        ("a.hex", "10 20 30\n40\n", "arith=q4.4 rows=joined", "1+2i 3+4i"),
        ("a.hex", "0 10 20\n1 30 40\n", "arith=q4.4 column=2,3", "1+2i 3+4i"),
        ("a.hex", "xx xx\n10 20\n", "arith=q4.4 skip=1", "1+2i"),
    ]);
}

#[test]
fn both_parts_and_several_samples_in_one_word() {
    check_all(&[
        ("a.hex", "18e0\n", "arith=q4.4 packed=re,im", "1.5-2i"),
        ("a.hex", "e018 7f80\n", "arith=q4.4 packed=im,re", "1.5-2i -8+7.9375i"),
        ("a.hex", "7f80e018\n", "arith=q4.4 packed=im,re", "1.5-2i -8+7.9375i"),
        ("a.hex", "fe0018\n", "arith=q4.4 packed=im,re", "1.5-2i"),
        ("a.hex", "8018 7fe0\n", "arith=q4.4", "1.5-2i -8+7.9375i"),
        ("a.txt", "-8168\n", "word=q4.4 packed=im,re", "1.5-2i"),
        // Two words of 5 bits, in three digits.
        ("a.hex", "3e1\n", "arith=q5.0 packed=re,im", "-1+i"),
        ("a.txt", "e018\n7f80\n", "arith=q4.4", "error: pass `packed=im,re`"),
        ("a.hex", "e018\n", "arith=q4.4", "error: `packed=im,re`"),
    ]);
}

#[test]
fn narrow_words_keep_their_sign_and_get_a_note() {
    let narrow = "05a2 fcaa\n8000 0001\n";
    check_all(&[
        ("a.hex", narrow, "arith=q20.0", "1442-854i -32768+i"),
        ("a.hex", "fcaa05a2\n", "arith=q20.0 packed=im,re", "1442-854i"),
        // As `$readmemh` has it, where the format is given or the words were typed.
        ("a.hex", narrow, "word=q20.0", "1442+64682i 32768+i"),
        ("a.hex", "f 0\n8 1\n", "arith=q20.0", "15 8+i"),
        ("a.hex", "fffffcaa 000005a2\n", "arith=q16.0", "-854+1442i"),
    ]);
    assert!(
        notes("a.hex", narrow, &options(1, "arith=q5.15"))
            .contains("have 16 bits, where the circuit's have 20")
    );

    // 18 bits take as many digits as 20.
    let words: String = (-20..20).map(|k| format!("{:05x} 00001\n", (k * 100) & 0x3ffff)).collect();
    let words = words.replace("00001", "3ff00");
    assert!(notes("a.hex", words, &options(1, "arith=q5.15")).contains("pass `word=q3.15`"));
}

#[test]
fn a_residue_may_be_a_negative_word_of_a_program() {
    let residues = options(2, "").hex(HexFormat::integer(12));
    assert_eq!(read("a.hex", "fffe\n0d00\n", &residues), Ok(vec![-2i128, 3328]));
    assert!(read::<i128>("a.hex", "1d00\n0000\n", &residues).is_err());
}

#[test]
fn formats_are_spelled_as_they_are_read() {
    for name in ["q1.15", "q-3.19", "uq4.4", "uint12", "f32", "f64"] {
        assert_eq!(name.parse::<HexFormat>().unwrap().to_string(), name);
    }
    assert_eq!("INT16".parse(), Ok(HexFormat::fixed(16, 0)));
    for name in ["", "q15", "q1.64", "int0", "f16", "1.15", "é1"] {
        assert!(name.parse::<HexFormat>().is_err(), "{name}");
    }
}
