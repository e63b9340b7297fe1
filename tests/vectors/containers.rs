//! Compressed files, SigMF's datasets and archives, and the formats that are only recognised.

use std::fs;

use fft_circuit::vectors::{Options, Reader};

use super::{check_all, options, read, show, wav};

/// A gzip file with one stored block (RFC 1952 and 1951).
fn gzip(bytes: &[u8]) -> Vec<u8> {
    let shift = |crc: u32, _| crc >> 1 ^ if crc & 1 == 1 { 0xedb8_8320 } else { 0 };
    let crc = !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift));
    let len = u16::try_from(bytes.len()).unwrap();
    let lengths = [len.to_le_bytes(), (!len).to_le_bytes()].concat();
    let end = [crc.to_le_bytes(), u32::from(len).to_le_bytes()].concat();
    [&b"\x1f\x8b\x08\0\0\0\0\0\0\x03\x01"[..], &lengths, bytes, &end].concat()
}

fn tar(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = Vec::new();
    for (name, bytes) in files {
        let header = format!("{name:\0<124}{:011o}{:\0<122}ustar", bytes.len(), "");
        for part in [header.as_bytes(), bytes] {
            archive.extend(part);
            archive.resize(archive.len().next_multiple_of(512), 0);
        }
    }
    archive
}

/// Metadata for signed bytes, with one byte before them and two after.
fn meta(dataset: &str) -> String {
    let global = serde_json::json!({
        "core:datatype": "ri8", "core:dataset": dataset, "core:trailing_bytes": 2
    });
    serde_json::json!({ "global": global, "captures": [{ "core:header_bytes": 1 }] }).to_string()
}

const DATASET: &[u8] = &[9, 64, 224, 9, 9];

#[test]
fn gzip_is_undone_for_any_format() {
    let unpacked = |name, bytes: &[u8], settings| show(read(name, bytes, &options(1, settings)));
    assert_eq!(unpacked("-", &[gzip(b"3\n"), gzip(b"4\n")].concat(), ""), "3 4");
    assert_eq!(unpacked("a.hex.GZ", &gzip(b"10 20\n"), "word=int8"), "16+32i");
    assert_eq!(unpacked("a.cs8.gz", &gzip(&[64, 224]), ""), "0.5-0.25i");
    assert_eq!(unpacked("a.gz", &gzip(&[64, 224]), "read-as=cs8"), "0.5-0.25i");
    assert!(unpacked("a.gz", &gzip(&gzip(b"3\n")), "").contains("gzip twice"));
}

#[test]
fn a_damaged_gzip_file_gives_no_samples() {
    let (whole, options) = (gzip(&wav(1, 16, &[8192; 400])), Options::new(400));
    assert_eq!(show(read("a.wav.gz", &whole, &options)), ["0.25"; 400].join(" "));
    let mut damaged = whole.clone();
    damaged[700] ^= 1;
    assert!(show(read("a.wav.gz", damaged, &options)).contains("checksum"));
    assert!(show(read("a.wav.gz", &whole[..whole.len() - 3], &options)).contains("cut short"));
}

#[test]
fn an_archive_has_the_dataset_that_its_metadata_names() {
    let meta = meta("x.bin");
    let archive =
        |files: &[(&str, &[u8])]| tar(&[files, &[("r/x.sigmf-meta", meta.as_bytes())]].concat());
    let named =
        archive(&[("r/._x.sigmf-meta", b"?"), ("r/x.sigmf-data", b"other"), ("r/x.bin", DATASET)]);
    let renamed = archive(&[("r/x.sigmf-data", DATASET)]);
    for (name, bytes) in [("a.sigmf", &named), ("-", &named), ("-", &gzip(&named)), ("-", &renamed)]
    {
        assert_eq!(show(read(name, bytes, &Options::new(1))), "0.5 -0.25", "{name}");
    }
    let message = |bytes| show(read("a.sigmf", bytes, &Options::new(1)));
    assert!(message(archive(&[])).contains("has no 'x.bin' (core:dataset)"));
    assert!(message(archive(&[("s/y.sigmf-meta", b"{}")])).contains("more than one .sigmf-meta"));
}

#[test]
fn a_dataset_is_read_only_from_the_folder_of_its_metadata() {
    let root = tempfile::tempdir().unwrap();
    let (folder, outside) = (root.path().join("inner"), root.path().join("outside.bin"));
    fs::create_dir(&folder).unwrap();
    fs::write(&outside, DATASET).unwrap();
    fs::write(folder.join("x.bin"), DATASET).unwrap();
    let open = |dataset: &str| {
        let path = folder.join("a.sigmf-meta");
        fs::write(&path, meta(dataset)).unwrap();
        let reader = Reader::open(path.to_str().unwrap(), &Options::new(1));
        show(reader.and_then(|mut reader| reader.read_all()))
    };
    for dataset in ["x.bin", "old/x.bin", "D:\\old\\x.bin"] {
        assert_eq!(open(dataset), "0.5 -0.25", "{dataset}");
    }
    for dataset in ["../outside.bin", outside.to_str().unwrap()] {
        assert!(open(dataset).contains("outside.bin: no such file"), "{dataset}");
    }
    assert!(open("..").contains("not a file name"));
}

#[test]
fn each_file_of_a_recording_may_be_compressed() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| fs::write(folder.path().join(name), bytes).unwrap();
    let meta = br#"{"global": {"core:datatype": "ri8"}}"#;
    write("a.sigmf-meta.gz", &gzip(meta));
    write("a.sigmf-data.gz", &gzip(&[64, 224]));
    write(
        "b.sigmf-meta",
        br#"{"global": {"core:datatype": "ri8", "core:dataset": "a.sigmf-data.gz"}}"#,
    );
    for name in ["a.sigmf-meta.gz", "a.sigmf-data.gz", "b.sigmf-meta"] {
        let reader = Reader::open(folder.path().join(name).to_str().unwrap(), &Options::new(1));
        assert_eq!(show(reader.and_then(|mut reader| reader.read_all())), "0.5 -0.25", "{name}");
    }
}

#[test]
fn the_code_of_extensible_rifx_may_be_swapped_whole() {
    let format =
        b"fmt \0\0\0\x28\xff\xfe\0\x01\0\0\x1f\x40\0\0\x7d\0\0\x04\0\x20\0\x16\0\x20\0\0\0\0";
    for (code, sample) in [(1u32, (-3i32 << 29).to_be_bytes()), (3, (-0.75f32).to_be_bytes())] {
        let guid = [&code.to_be_bytes()[..], b"\0\0\0\x10\x80\0\0\xaa\0\x38\x9b\x71"].concat();
        let file = [&b"RIFX\0\0\0\x40WAVE"[..], format, &guid, b"data\0\0\0\x04", &sample].concat();
        assert_eq!(show(read("-", file, &Options::new(1))), "-0.75", "{code}");
    }
}

#[test]
fn a_format_that_is_not_read_is_named_with_its_conversion() {
    let packed_fst = [&b"\xfe"[..], &[0; 16], b"\x1f\x8b\x08"].concat();
    for (bytes, advice) in [
        (
            &b"\0\0\0\0\0\0\0\x01\x49\0\0"[..],
            "an FST waveform; convert it to VCD with GTKWave's fst2vcd",
        ),
        (&packed_fst, "fst2vcd"),
        (b"GHDLwave\n\x10\0\x01", "a GHW waveform; run GHDL again with --vcd"),
        (b"\xfd7zXZ\0\0", "xzcat"),
        (b"\xfe\0\0\0\0\0\0\0", "`read_as=cf32`"),
    ] {
        let message = show(read("-", bytes, &Options::new(1)));
        assert!(message.contains(advice), "{message}");
    }
    let intel = ":020000000708EF\r\n:00000001FF\r\n";
    check_all(&[
        ("a.hex", intel, "word=int8 rows=samples", "error: this is Intel HEX"),
        ("-", intel, "", "error: objcopy -I ihex"),
        ("a.txt", ":20 runs\n5\n", "", "5"),
    ]);
}
