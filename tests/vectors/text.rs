//! Text as people type it and as programs print or save it.

use fft_circuit::vectors::{Decimal, HexFormat, Layout, Options, Reader};

use super::{check_all, notes, options, read, show};

/// Each holds 1.5−2i, 3, −0.25+4i and 7+i.
pub const COMPLEX: &[&str] = &[
    "1.5,-2\n3,0\n-0.25,4\n7,1\n",
    "1.5,-2\n3\n-0.25+4i\n7,1",
    "1.5 -2\r3 0\r-0.25 4\r7 1\r",
    "\u{feff}RE,IM\r\n1.5,−2\r\n\r\n3,0\r\n-0.25,4 # peak\r\n7,1\r\n,\r\n",
    "Bench test, day 2\n\nImaginary part\tReal part\n-2\t1.5\n0\t3\n4\t-0.25\n1\t7\n",
    "sep=;\nRe;Im;\n1,5;-2;\n3;0;\n-0,25;4;\n7;1;\n",
    "re,im\n\"1,5\",-2\n3,0\n\"-0,25\",4\n7,1\n",
    "1,5 -2\n3 0\n-0,25 4\n7 1\n",
    "t,I,Q\ns,V,V\n0,1.5,-2\n1,3,0\n2,-0.25,4\n3,7,1\n",
    "re,im\n1.5,-2\n3,0\nre,im\n-0.25,4\n7,1\n",
    "re,im,remark\n1.5,-2,start\n3,0,\n-0.25,4,\n7,1,\n",
    "```\n1.5-2i, 3, -0.25+4i, 7+i\n```\n",
    // NumPy and Python
    "[ 1.5 -2.j  3.  +0.j\n -0.25+4.j  7.  +1.j]",
    "array([ 1.5 -2.j,  3.  +0.j,\n       -0.25+4.j,  7.  +1.j], dtype=complex64)",
    "[(1.5-2j), (3+0j), (-0.25+4j), (7+1j)]",
    "(np.complex128(1.5-2j), np.float64(3.0), complex(-0.25, 4), 7+1j)",
    " (1.50e+00-2.00e+00j)\n (3.00e+00+0.00e+00j)\n (-2.50e-01+4.00e+00j)\n (7.00e+00+1.00e+00j)\n",
    "# im re\n-2 1.5\n0 3\n4 -0.25\n1 7\n",
    // pandas
    ",0\n0,(1.5-2j)\n1,(3+0j)\n2,(-0.25+4j)\n3,(7+1j)\n",
    "0\n(1.5-2j)\n(3+0j)\n(-0.25+4j)\n(7+1j)\n",
    "0    1.50-2.00j\n1    3.00+0.00j\n2   -0.25+4.00j\n3    7.00+1.00j\ndtype: complex128\n",
    "     re   im\n0  1.50 -2.0\n1  3.00  0.0\n2 -0.25  4.0\n3  7.00  1.0\n",
    // MATLAB and Octave
    ">> x\nx =\n\n  Columns 1 through 3\n\n   1.5000 - 2.0000i   3.0000 + 0.0000i  -0.2500 + 4.0000i\n\n  Column 4\n\n   7.0000 + 1.0000i\n",
    "x =\n   1.0e+02 *\n   0.0150 - 0.0200i\n   0.0300 + 0.0000i\n  -0.0025 + 0.0400i\n   0.0700 + 0.0100i\n",
    "x = [1.5 - 2i; 3; -0.25 + 4i; 7 + 1i];",
    "1.5-2i,3+0i,-0.25+4i,7+1i\n",
    "# name: x\n# type: complex matrix\n# rows: 1\n# columns: 4\n (1.5,-2) (3,0) (-0.25,4) (7,1)\n",
    // R
    "[1]  1.50-2i  3.00+0i\n[3] -0.25+4i  7.00+1i\n",
    "\"\",\"x\"\n\"1\",1.5-2i\n\"2\",3+0i\n\"3\",-0.25+4i\n\"4\",7+1i\n",
    "\"x\"\n\"1\" 1.5-2i\n\"2\" 3+0i\n\"3\" -0.25+4i\n\"4\" 7+1i\n",
    "c(1.5-2i, 3, -0.25+4i, 7+1i)",
    // JSON
    "[[1.5, -2], 3, [-0.25, 4], [7, 1]]",
    "{\n \"cycles\": 2,\n \"outputs\": [[[1.5,-2],[3,0],[-0.25,4],[7,1]]]\n}",
    "{\"inputs\": [[[1.5,-2],[3,0],[-0.25,4],[7,1]]]}",
];

fn text(text: impl AsRef<[u8]>, options: &Options) -> String {
    show(read("in.txt", text, options))
}

#[test]
fn complex_vectors_read_alike() {
    for case in COMPLEX {
        assert_eq!(text(case, &Options::new(4)), "1.5-2i 3 -0.25+4i 7+i", "{case}");
    }
}

#[test]
fn real_vectors_read_alike() {
    for case in [
        "1.5\n3\n-0.25\n1200\n",
        "Spannung\n1,5\n3\n-0,25\n1200\n",
        "1,5;3;-0,25;1.200,0",
        "1,5;3;-0,25;1\u{a0}200",
        "1.5\t3\t-0.25\t1,200.0",
        "(1.5, 3, −0.25, １２００)",
        "Datum;Wert\n01.05.2024;1,5\n02.05.2024;3\n03.05.2024;-0,25\n04.05.2024;1200\n",
        "N = 4\n1.5\n3\n-0.25\n1200\n",
        "Time (s)  Level (V)\n0 1.5\n0.1 3\n0.2 -0.25\n0.3 1200\n",
        "Date,2024-05-01\nn,level\n0,1.5\n1,3\n2,-0.25\n3,1200\n",
        "y0,1.5\ny1,3\ny2,-0.25\ny3,1200\n",
        "2024-05-01 09:00,1.5\n2024-05-01 09:01,3\n2024-05-01 09:02,-0.25\n2024-05-01 09:03,1200\n",
        "   when  x\n0 2024-05-01 09:00 1.5\n1 2024-05-01 09:01 3\n2 2024-05-01 09:02 -0.25\n3 2024-05-01 09:03 1200\n",
    ] {
        assert_eq!(text(case, &Options::new(4)), "1.5 3 -0.25 1200", "{case}");
    }
}

#[test]
fn a_matrix_holds_a_vector_a_row() {
    for case in [
        "4,2,3\n9,5,6\n",
        "a0,a1,a2\n4,2,3\n9,5,6\n",
        ",0,1,2\n0,4,2,3\n1,9,5,6\n",
        "0,1,2\n4.0,2.0,3.0\n9.0,5.0,6.0\n",
        "   0  1  2\n0  4  2  3\n1  9  5  6\n",
        "[[4 2 3]\n [9 5 6]]",
        "[4, 2, 3]\n[9, 5, 6]\n",
        "[4 2 3; 9 5 6]",
        " Columns 1 and 2:\n 4 2\n 9 5\n Column 3:\n 3\n 6\n",
        "     [,1] [,2]\n[1,]    4    2\n[2,]    9    5\n     [,3]\n[1,]    3\n[2,]    6\n",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",4,2,3\n\"2\",9,5,6\n",
    ] {
        assert_eq!(text(case, &Options::new(3)), "4 2 3 9 5 6", "{case}");
    }
}

#[test]
fn encodings_make_no_difference() {
    let table = "Größe\tZeit\n−1.5\t0\n3\t1\n";
    for mark in ["\u{feff}", ""] {
        let units: Vec<u16> = format!("{mark}{table}").encode_utf16().collect();
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = units.iter().copied().flat_map(order).collect();
            assert_eq!(text(bytes, &Options::new(2)), "-1.5 3");
        }
    }
    assert_eq!(text(b"Gr\xf6\xdfe,b\n\x961.5,0\n", &Options::new(1).column("größe")), "-1.5");
}

#[test]
fn options_settle_what_is_ambiguous() {
    let two = || Options::new(2);
    assert_eq!(text("1,5\n3,25\n", &two()), "1+5i 3+25i");
    assert_eq!(text("1,5\n3,25\n", &two().decimal(Decimal::Comma)), "1.5 3.25");
    assert_eq!(text("1,5\n3,25\n", &two().layout(Layout::Vectors)), "1 5 3 25");
    assert_eq!(text("1,5\n3,25\n", &two().column("2")), "5 25");
    assert_eq!(text("1,5\n3,25\n", &Options::new(4).layout(Layout::Joined)), "1 5 3 25");
    assert_eq!(text("1 5 2\n3 4 6\n", &Options::new(6).last_axis(3)), "1 5 2 3 4 6");
    assert_eq!(text("re,im\n1,5\n3,2\n", &two().layout(Layout::Vectors)), "1+5i 3+2i");
    assert_eq!(text("1,5\n3\n", &two().decimal(Decimal::Point)), "1+5i 3");
    assert_eq!(text("\"1,500\",2", &two().decimal(Decimal::Point)), "1500 2");
    assert_eq!(text("1.500;2", &two().decimal(Decimal::Comma)), "1500 2");
    assert_eq!(text("a,B (V),c\n1,2,3\n4,5,6\n", &two().column("c,b")), "3+2i 6+5i");
    assert_eq!(text("{\"x\": [1, 2], \"y\": [3, 4]}", &two().column("y")), "3 4");
    assert_eq!(text("1\n2\n3\n", &two().pad(true)), "1 2 3 0");
    assert_eq!(text("5,2,3\n4,1\n", &Options::new(4).pad(true)), "5 2 3 0 4 1 0 0");
}

#[test]
fn lists_need_no_file() {
    for list in ["1,-i,2+3j", "1 -1j 2+3i", "[1, -i, 2 + 3i]", "1; -i; 2+3i", "1,-i,(2+3j)"] {
        let samples = Reader::open(list, &Options::new(3)).and_then(|mut reader| reader.read_all());
        assert_eq!(show(samples), "1 -i 2+3i", "{list}");
    }
}

#[test]
fn integers_keep_every_digit() {
    for case in [
        "value\n18446744069414584320\n3\n",
        "re,im\n18446744069414584320,0\n3.0,0\n",
        "[18446744069414584320, 3]",
        "{\"outputs\": [[18446744069414584320, 3]]}",
    ] {
        assert_eq!(read("in", case, &Options::new(2)), Ok(vec![18446744069414584320i128, 3]));
    }
}

#[test]
fn hex_follows_readmemh() {
    let q4 = Options::new(2).hex(HexFormat::fixed(8, 4));
    let file = "// re im\n@0 1_8 /* a\nb */\n";
    assert_eq!(
        show(read("a.HEX", format!("{file}E0 @2 80 7f"), &q4.clone().layout(Layout::Joined))),
        "1.5-2i -8+7.9375i"
    );
    assert_eq!(show(read("a.hex", "18 e0 // one\n@2 80 07f\n", &q4)), "1.5-2i -8+7.9375i");
    assert_eq!(show(read("a.hex", "18\ne0\n", &q4.layout(Layout::Samples))), "1.5 -2");
    let residues = Options::new(2).hex(HexFormat::integer(5));
    assert_eq!(read("a.hex", "10\n1F\n", &residues), Ok(vec![16i128, 31]));
}

#[test]
fn a_first_row_is_dropped_only_if_its_writer_could_not_have_written_it() {
    let column = |first: &str, rows: u32, spell: fn(f64) -> String| {
        let lines = (1..=rows).map(|k| spell(f64::from(k).sin()));
        [first.into()].into_iter().chain(lines).collect::<Vec<_>>().join("\n")
    };
    let count = |text: String| {
        read::<fft_circuit::Complex64>("a", text, &Options::new(2048)).map(|all| all.len())
    };
    let (python, c) = (|x| format!("{x:?}"), |x| format!("{x:.16e}"));
    assert_eq!(count(column("0", 2048, python)), Ok(2048));
    assert_eq!(count(column("0", 2047, python)), Ok(2048));
    assert_eq!(count(column("0", 2047, c)), Ok(2048));
    assert_eq!(count(column("0,1", 2047, |x| format!("{x:?},{x:?}"))), Ok(2048));
    assert!(count(column("0", 2048, c)).is_err());
    assert_eq!(
        text("0,1,2\n0.1234567890123456,0.5,0.25\n", &Options::new(3)).split(' ').count(),
        6
    );
}

#[test]
fn error_cells_are_no_comments_in_any_language() {
    for cell in
        ["#NV", "#N/D", "########", "#WERT!", "#Н/Д", "#¡VALOR!", "#NAME?", "#YOK", "Err:502"]
    {
        for (file, line) in [
            ("5\n@\n6", 2),
            ("re;im\n@;1\n5;2\n", 2),
            ("@\n5\n6", 1),
            ("@ 1\n5 2\n", 1),
            ("5,1\n6,@\n", 2),
        ] {
            let message = text(file.replace('@', cell), &Options::new(1));
            assert!(
                message.contains(&format!("line {line}")) && message.contains("error value"),
                "{cell} in {file:?}: {message}"
            );
        }
    }
    check_all(&[
        ("a", "########\n# Run 7\n########\n5\n# so far\n#-----\n6\n", "", "5 6"),
        ("a", "#DATA\n5\n6\n", "", "5 6"),
        ("a", "#RE,IM\n5,1\n6,2\n", "", "5+i 6+2i"),
    ]);
}

#[test]
fn the_samples_are_told_from_what_stands_beside_them() {
    check_all(&[
        ("a", "Sample,Time\n5,0\n7,1\n8,2\n9,3\n", "", "5 7 8 9"),
        ("a", "time,sample\n0,5\n1,6\n2,7\n3,8\n", "", "5 6 7 8"),
        ("a", "sample,n\n5,0\n7,1\n8,2\n9,3\n", "", "5 7 8 9"),
        ("a", "index,time\n0,0.5\n1,0.7\n", "", "error: name no samples"),
        ("a", "x\n5 0.5\n6 -1\n7 2\n", "", "0.5 -1 2"),
        ("a", "0\n'\n1.5\n", "", "error: line 2"),
        ("a", "-500 + -207j\n3 - -1j\n", "", "-500-207i 3+i"),
    ]);
}

#[test]
fn a_real_matrix_of_two_columns_is_no_list_of_pairs() {
    let matrices = options(8, "last-axis=2");
    for file in ["1,2\n3,4\n5,6\n7,8\n", "[[1,2],[3,4],[5,6],[7,8]]"] {
        assert_eq!(text(file, &matrices), "1 2 3 4 5 6 7 8");
        assert_eq!(text(file, &matrices.clone().pad(true)), "1 2 3 4 5 6 7 8");
    }
    // Eight rows may be either, so the user is told.
    assert!(notes("a", "1 2\n".repeat(8), &matrices).contains("`rows=joined`"));
}

#[test]
fn a_failed_read_still_says_what_it_skipped() {
    let four = Options::new(4);
    assert!(notes("a", "re\tim\n1\t0\n\t\n3\t1\n4\t1\n", &four).contains("the first on line 3"));
    assert!(notes("a", "Run seven\n1\n2\nthree\n", &four).contains("skipped line 1"));
    assert!(notes("a", "Run seven\n1 2 3\n1 2 3\n", &four).contains("skipped line 1"));
}

#[test]
fn one_very_long_row_reads_as_a_short_one_does() {
    for (cell, between) in [
        ("1.5", ","),
        ("1,5", ";"),
        ("1.5", " "),
        ("1.5 - 2i", " "),
        ("1.5 - 2i", ", "),
        ("(1.5, -2)", " "),
        ("(1.5-2j)", ","),
    ] {
        let expected = text([cell; 4].join(between), &Options::new(4));
        let found = text(vec![cell; 40_000].join(between), &Options::new(4));
        assert!(expected.starts_with("1.5") && found == vec![expected; 10_000].join(" "), "{cell}");
    }
    for at in 2040..2056 {
        let mut cells = vec!["1"; 40_000];
        cells[at] = "";
        assert!(text(cells.join(","), &Options::new(1)).contains("is empty"), "{at}");
    }
}

#[test]
fn column_numbers_above_rounded_floats_are_left_to_the_user() {
    let file = "0,1,2\n0.25,-1.5,3.125\n";
    check_all(&[
        ("a.csv", file, "rows=joined", "error: line 1: '0,1,2' may be the column numbers"),
        ("a.csv", file, "rows=joined", "error: `skip=3` to drop it, or `skip=0` to keep it"),
        ("a.csv", file, "column=2,3", "error: `skip=1` to drop it"),
        ("a.csv", "0;1;2\n0,25;-1,5;3,0\n", "rows=joined", "error: `skip=3`"),
        ("a.csv", file, "rows=joined skip=3", "0.25 -1.5 3.125"),
        ("a.csv", file, "rows=joined skip=0", "0 1 2 0.25 -1.5 3.125"),
        ("a.csv", "0,1,2\n0.25,-1.5,3\n", "rows=joined", "0 1 2 0.25 -1.5 3"),
    ]);
}

#[test]
fn the_first_column_of_sox_is_the_time() {
    let mono = "; Sample Rate 4\r\n; Channels 1\r\n   0  0.75 \r\n0.25  -0.5 \r\n";
    let stereo = "; Sample Rate 4\n; Channels 2\n0 0.75 0.125\n0.25 -0.5 0\n";
    check_all(&[
        ("a.dat", mono, "", "0.75 -0.5"),
        ("-", &mono.replace("; Channels 1\r\n", ""), "", "0.75 -0.5"),
        ("-", mono, "column=1", "0 0.25"),
        ("-", stereo, "channel=right", "0.125 0"),
        ("-", stereo, "", "error: it has 2 channels; choose with `channel=left`"),
        ("-", &stereo.replace("s 2", "s 1"), "read-as=sox", "error: its first row is not a time"),
        ("-", "; Sample Rate 4\n0.75\n-0.5\n", "", "0.75 -0.5"),
        ("-", "; Sample Rate 4\n0 0.75\n2 -0.5\n", "", "0.75i 2-0.5i"),
        ("-", "; Sample Rate 4\n2 -0.5\n", "", "2 -0.5"),
        ("-", &stereo.replace(" 0\n", "\n"), "channel=1", "error: line 4"),
    ]);
}
