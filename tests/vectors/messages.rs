//! What a user is told: errors and notes.

use std::io::Cursor;
use std::path::Path;

use fft_circuit::Complex64;
use fft_circuit::vectors::{Element, Error, Format, HexFormat, Options, Reader};

use super::{doubles, npy, read, wav};
use crate::common;

fn refusal<T: Element>(result: Result<Vec<T>, Error>) -> String {
    result.err().expect("the input is refused").to_string()
}

fn file(name: &str, bytes: impl AsRef<[u8]>) -> String {
    refusal::<Complex64>(read(name, bytes, &Options::new(4).hex(HexFormat::fixed(8, 4))))
}

#[test]
fn text_errors() {
    let cases = [
        "",
        "re,im\n",
        "5\n6\n7\n",
        "5\n6\n7\n8\n9\n",
        "re,im\n5,1\n6,l\n",
        "5,l\n6,1\n7,1\n",
        "re,im\nabout 5,1\n6,1\n",
        "re,im\n5,1\n,1\n",
        "5.5,1\n6,\n",
        "time,level\n0,\n1,\n",
        "level\n5\n\"\"\n7\n",
        "5\ninf\n",
        "5\n#DIV/0!\n",
        "5\n(6.5)\n",
        "left,mid,right\n5,6,7\n",
        "x,y\n0,6\n1,7\n",
        "5,6,7\n8,9,1\n",
        "5,6,7,8\n9,1,2\n",
        "1,5\n3\n-0,25\n7\n",
        "1,50\n3,00\n",
        "Level\n1,5\n3,5\n",
        "1,500\t2\n3\t4\n",
        "1.500;2\n3;4\n",
        "1,5;2\n3.5;4\n",
        "time,level\n0,0,1,5\n",
        "[0. 1. 2. ... 7. 8. 9.]",
        "0   1.0\n    ... \n99  2.0\nLength: 100, dtype: float64\n",
        "[5, 6,\n 7",
        "[5,, 6]",
        "[1,5 2,5]",
        "[[[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]]]",
        "[{\"re\": 1}]",
        "{\"outputs\": [[1, 2, 3]]}",
        "{\n\"outputs\":\n[[1, 2, 3, null]]}",
        "{\"x\": [1], \"y\": [2]}",
        "{\"outputs\": [[1, 2",
        "x =\n 1 2 3 4\ny =\n 1 2 3 4\n",
        "[1] 1 2\n[4] 4\n",
        "# name: x\n# type: double_range\n1 4 1\n",
    ];
    let report = cases.map(|case| format!("{case:?}\n    {}\n", file("in.csv", case)));
    common::snapshot!("vectors_text_errors", report.concat());
}

#[test]
fn other_errors() {
    let four = Options::new(4);
    let open =
        |source| refusal::<Complex64>(Reader::open(source, &four).and_then(|mut r| r.read_all()));
    let integers =
        |source| refusal::<i128>(Reader::open(source, &four).and_then(|mut r| r.read_all()));
    let sources =
        ["absent.csv", "absent", "impluse:2", "impulse:4", "tone", "ones:2", "random:x", "1,2,x,4"];
    let folder = tempfile::tempdir().unwrap();
    let liar = folder.path().join("liar.npy");
    std::fs::write(&liar, npy("<f8", false, "(1000000000000,)", &[0; 32])).unwrap();
    let liar = liar.to_str().unwrap();
    let others = [
        integers("1,2,2.5,4"),
        integers("tone:1"),
        refusal::<Complex64>(read("in.csv", "a,b\n1,2\n", &four.clone().column("c"))),
        file("late.csv", "1.5\n".repeat(2000) + "1.5 2\n"),
        file("in.xlsx", "PK\x03\x04"),
        file("in.bin", [1, 2, 0, 0]),
        file("in.npy", "1,2,3,4"),
        open(liar).replace(liar, "liar.npy"),
        file("in.npy", b"\x93NUMPY\x02\x00\xff\xff\xff\xff"),
        file("in.npy", npy("<f8", false, "(4294967296, 4294967296)", &[])),
        file("in.npy", npy("<f8", false, &"(".repeat(5000), &[])),
        file("in.npy", npy("<f8", false, "(4,)", &[0; 24])),
        file("in.npy", npy("<f8", false, "(4,)", &[0; 40])),
        file("in.npy", npy("<U2", false, "(4,)", &[0; 32])),
        file("in.npy", npy("|u1", false, "(4, 3)", &[0; 12])),
        file(
            "in.npy",
            npy("<c16", false, "(4,)", &doubles(&[0., 0., 0., 0., f64::NAN, 0., 0., 0.])),
        ),
        file("in.wav", wav(2, 16, &[0; 8])),
        file("in.hex", "00 00\nxx 00\n"),
        file("in.hex", "100 00\n"),
        file("in.hex", "00 00\n@4 00 00\n"),
        file("in.hex", "00\n00\n"),
        refusal::<Complex64>(read("in.hex", "00 00\n", &four)),
        Format::from_path(Path::new("out.wav")).unwrap_err().to_string(),
    ];
    let report = [&sources.map(open)[..], &others].concat().join("\n");
    common::snapshot!("vectors_other_errors", report);
}

#[test]
fn notes() {
    let cases: [&[u8]; 8] = [
        b"re,im\n1,2\n3,4\n5,6\n7,8\n",
        b"Run 7\nOperator: Kim\ntime;level\n0;1,5\n1;2\n2;3\n",
        b"0,1.5\n0.1,3\n0.2,2\n0.3,7\n",
        b"1,5\n3,25\n-2,5\n7,5\n",
        b"0,1,2,3\n5,6,7,8\n",
        b"0,1,2,3\n5.0,6.0,7.0,8.0\n",
        &npy("|u1", false, "(4, 2)", &[0; 8]),
        &wav(1, 16, &[0; 4]),
    ];
    let report = cases.iter().zip(1..).map(|(case, number)| {
        let (name, options) = (format!("case {number}"), Options::new(4).pad(true));
        let mut reader =
            Reader::<Complex64>::from_read(Cursor::new(case.to_vec()), &name, &options).unwrap();
        reader.read_all().unwrap();
        reader.notes().to_vec()
    });
    common::snapshot!("vectors_notes", report.flatten().collect::<Vec<_>>().join("\n"));
}

#[test]
fn options_are_spelled_as_the_caller_asks_and_quoted_text_is_left_alone() {
    let text = "a --skip,`rows=joined`,{}\n5,6,7\n";
    let (name, columns) = ("b --pad `pad` {}", "'a --skip', '`rows=joined`', '{}'");
    let keywords = Options::new(1).spelling(|name, value| format!("<{name}: {value:?}>"));
    for (options, bare, with_value) in [
        (Options::new(1), "`column`", "`column=NAME`"),
        (keywords, "<column: None>", "<column: Some(\"NAME\")>"),
    ] {
        let error = refusal::<Complex64>(read(name, text, &options));
        let start = format!("{name}: the columns are {columns}; pick one with {with_value}, or");
        assert!(error.starts_with(&start), "{error}");
        assert_eq!(
            super::notes(name, "time (`pad` --skip {}),level\n0,5\n1,7\n", &options),
            format!(
                "{name}: skipped column 1 ('time (`pad` --skip {{}})'); {bare} picks any other"
            )
        );
    }
}
