//! Choosing the format, and writing the file.

use std::fs;

use super::{command, draw, printed};

#[test]
fn the_extension_names_the_format() {
    let folder = tempfile::tempdir().unwrap();
    let formats = [
        ("SVG", "svg"),
        ("gv", "dot"),
        ("dot", "dot"),
        ("tex", "tikz"),
        ("txt", "text"),
        ("html", "html"),
    ];
    for (extension, format) in formats {
        let path = folder.path().join(format!("picture.{extension}"));
        assert_eq!(printed(command("fft:4 -o").arg(&path), 0).0, "");
        assert_eq!(fs::read_to_string(path).unwrap(), draw(&format!("fft:4 --format {format}")));
    }
}

#[test]
fn a_pipe_gets_svg() {
    assert!(draw("fft:4").starts_with("<svg "));
}

#[test]
fn without_graphviz_a_bitmap_is_refused_and_the_old_file_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("picture.png");
    fs::write(&path, "old").unwrap();
    let (_, message) = printed(command("fft:4 -o").arg(&path).env("PATH", folder.path()), 2);
    assert!(message.contains("install Graphviz"));
    assert_eq!(fs::read_to_string(path).unwrap(), "old");
}
