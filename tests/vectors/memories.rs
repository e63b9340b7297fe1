//! What memory files declare: ModelSim's comment, and the settings of a `.coe` file.

use super::{check_all, notes, options, read, show};

pub fn modelsim(settings: &str, words: &str) -> String {
    format!("// memory data file\n// instance=/bench/rom\n// {settings} version=1.0\n{words}")
}

#[test]
fn modelsim_declares_the_radix_of_its_words() {
    for (declared, words) in [
        ("format=mti dataradix=d", "17\n-3\n"),
        ("format=mti dataradix=u", "17\n253\n"),
        ("format=mti dataradix=o", "021\n375\n"),
        ("format=mti dataradix=h", "11\nfd\n"),
        ("format=mti dataradix=b", "10001\n11111101\n"),
        ("format=mti dataradix=s", "00010001\n11111101\n"),
        ("format=mti dataradix=s", "17\n-3\n"),
        ("format=mti dataradix=decimal", "0: 17\n1: -3\n"),
        ("format=hex dataradix=h", "@0 11\n@1 fd\n"),
        ("format=hex dataradix=s", "11\nfd\n"),
        ("format=bin dataradix=b", "@0 00010001\n@1 11111101\n"),
    ] {
        let file = modelsim(declared, words);
        for name in ["a.mem", "a.txt", "-"] {
            check_all(&[
                (name, &file, "word=int8 rows=samples", "17 -3"),
                (name, &file, "arith=q4.4 rows=samples", "1.0625 -0.1875"),
            ]);
        }
    }
    let decimal = modelsim("format=mti dataradix=d", "17\n40\n");
    check_all(&[
        ("a.txt", &decimal, "", "17 40"),
        ("a.txt", &decimal.replace("17\n40", "0.5\n-1"), "arith=q1.15", "0.5 -1"),
        ("a.mem", &decimal, "word=int8 rows=samples radix=hex", "23 64"),
        ("a.mem", &decimal.replace("=d", "=a"), "", "error: line 3: 'dataradix=a' cannot be read"),
        ("a.mem", &decimal.replace("40", "4f"), "word=int8 rows=samples", "error: line 5: '4f'"),
    ]);
}

#[test]
fn symbolic_words_that_may_be_binary_or_decimal_need_a_radix() {
    let file = |words| modelsim("format=mti dataradix=s", words);
    let (short, zeros) = (file("0: 10\n1: 11\n"), "0\n".repeat(3000) + "10\n");
    check_all(&[
        ("a.mem", &short, "word=int8 rows=samples", "error: pass `radix=bin` or dec"),
        ("a.mem", &short, "word=int8 rows=samples radix=bin", "2 3"),
        ("a.mem", &short, "word=int8 rows=samples radix=dec", "10 11"),
        ("a.mem", &file("0: 00000011\n"), "word=int8 rows=samples", "3"),
        ("a.mem", &file(&zeros), "word=int8 rows=samples skip=3000", "10"),
    ]);
}

#[test]
fn modelsim_addresses_are_checked_and_are_no_samples() {
    let file = |radix: &str, words| {
        modelsim(&format!("format=mti addressradix={radix} dataradix=d"), words)
    };
    let (real, wide) = ("word=int8 rows=samples", file("h", "0: 1 2 3 4\n4: 5 6\n"));
    check_all(&[
        ("a.mem", &wide, real, "1 2 3 4 5 6"),
        ("a.mem", &wide, "word=int8", "1+2i 3+4i 5+6i"),
        ("a.txt", &wide, "word=int8 rows=joined", "1 2 3 4 5 6"),
        ("a.mem", &file("h", " f: 7\n10: 8\n"), real, "7 8"),
        ("a.mem", &file("d", " 9: 7\n10: 8\n"), real, "7 8"),
        ("a.mem", &file("d", "0: 7 8\n2: 5 6\n"), "word=int8 column=3", "8 6"),
        ("a.mem", &file("h", " 9: 7\n10: 8\n"), real, "error: address 16, but the next is 10"),
        ("a.txt", &file("h", "1: 7\n0: 8\n"), real, "error: line 5: '0:' is address 0"),
        ("a.mem", &file("d", "0: 7\n"), "word=int8 rows=samples valid=ok", "7"),
        ("a.mem", &file("d", "a: 7\n"), real, "error: 'a:' is no decimal address"),
    ]);
    assert!(notes("a.mem", file("h", "1f: 7\n"), &options(1, real)).contains("at address 31"));
    let vectors = file("h", "0: 1 2 3\n3: 4 5 6\n");
    assert_eq!(show(read("a.txt", vectors, &options(3, ""))), "1 2 3 4 5 6");
}

#[test]
fn underscores_are_no_digits() {
    check_all(&[
        ("a.mem", "0000_0101\n00010001\n1_111_1110\n", "word=int8 rows=samples", "5 17 -2"),
        ("a.txt", "00000101\n0001_0001\n", "word=int8", "5 17"),
        ("a.mem", "0000_0001\n0000_0011\n", "word=int8 rows=samples", "1 3"),
        ("a.mem", "0000_0001\n00000011\n", "word=int32 rows=samples", "1 17"),
        ("a.txt", "00_10 0020\n0030 00_40\n", "arith=q16.0", "16+32i 48+64i"),
    ]);
}

#[test]
fn the_settings_of_a_coe_file_come_in_any_order_and_on_any_line() {
    let long = format!("coefdata=\n{}10;\nradix=16;\n", "0,\n".repeat(3000));
    check_all(&[
        ("a.coe", "radix=16;\ncoefdata=10,3f;\ncoefficient_width=6;\n", "arith=q8.0", "16 -1"),
        ("a.coe", "coefdata=10,11; radix=16; name=low;", "word=int8", "16 17"),
        ("a.coe", &long, "word=int8 skip=3000", "16"),
        ("-", "radix=10; coefdata=0.75,-2;", "", "0.75 -2"),
        ("a.coe", "radix=16; CoefData=10,\n11;", "word=int8", "16 17"),
        ("a.coe", "radix=10; N=2 taps\ncoefdata=1,2; radix = 10 is used", "word=int8", "1 2"),
        ("a.coe", "coefdata=1,2; order=1\n3,4;", "word=int8", "error: more follows the ';'"),
        ("a.coe", "radix=10;\ncoefdata=75E-2,\n-2e0;", "arith=q4.4", "0.75 -2"),
        ("a.coe", "radix=16;\ncoefdata=1e1;", "word=int16", "481"),
        ("a.coe", "version=1.2;\nradix=10;\ncoefdata=24; 1.5 in all", "arith=q4.4", "1.5"),
        ("a.coe", &long.replace("10;", "0.5;").replace("16", "10"), "skip=3000", "0.5"),
        ("a.coe", "radix=10;\ncoefdata=1;\nradix=2;", "", "error: line 3: this radix contradicts"),
        ("a.coe", "coefdata=1;\ncoefdata=2;", "", "error: line 2: a second list"),
        ("a.coe", "coefdata=1\nradix=10;", "", "error: line 2: no ';' ends the words"),
    ]);
}
