//! Beamer documents, and pictures inside a document of the user's.

use std::fs;

use fft_circuit::build;
use fft_circuit::draw::{Drawing, Format};

use super::readers::{latex, run};
use super::{AWKWARD, command, draw, named, printed};

const LESSON: &str = "fft:8 --beamer -i 100,20,3,0,1000,40,5,0";

#[test]
fn eight_points_are_readable_and_too_many_get_a_note() {
    let circuit = build("fft:8").unwrap();
    assert!(Drawing::new(&circuit).smallest_font_on_slides().unwrap() >= 9.0);
    for arguments in [
        LESSON,
        "fft:8,sign=- --beamer --style signal-flow --notation dsp",
        "fft:8 --beamer --style tree -i ramp",
    ] {
        assert_eq!(printed(&mut command(arguments), 0).1, "");
    }
    assert!(printed(&mut command("fft:32 --beamer"), 0).1.contains("too small for a room"));
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn each_overlay_adds_a_stage_and_shows_its_values() {
    let text = latex(&draw(LESSON));
    let pages: Vec<&str> = text.split_terminator('\u{c}').collect();
    let shown = |value: &str| {
        pages
            .iter()
            .map(|page| page.split_whitespace().any(|word| word == value))
            .collect::<Vec<_>>()
    };
    assert_eq!(shown("1100"), [false, true, false, false]);
    assert_eq!(shown("1108"), [false, false, true, false]);
    assert_eq!(shown("1168"), [false, false, false, true]);
    // The caption has two.
    assert_eq!(
        pages.iter().map(|page| page.matches('ω').count() - 2).collect::<Vec<_>>(),
        [0, 4, 8, 12]
    );
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn slides_fit_their_frames() {
    let circuit = named(AWKWARD);
    let awkward = Drawing::new(&circuit).title(AWKWARD).render(Format::Beamer).unwrap();
    let pictures = [
        "cconv:3 --style recursive --fault s2.mul1",
        "fft:4 --style tree -i ramp --blank values",
        "fft:8 --style roots --exact",
    ];
    for tex in pictures
        .map(|arguments| draw(&format!("{arguments} --beamer")))
        .into_iter()
        .chain([awkward])
    {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("slides.tex"), tex).unwrap();
        let log = run(
            folder.path(),
            "pdflatex -interaction=nonstopmode -halt-on-error -no-shell-escape slides",
        );
        assert!(!log.contains("Overfull"), "{log}");
    }
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn several_pictures_are_input_into_one_document_and_leave_nothing_behind() {
    let folder = tempfile::tempdir().unwrap();
    let pictures = [
        ("one", "fft:2 --title First"),
        ("two", "conv:2x2,method=karatsuba --theme mono --title Second"),
    ];
    for (name, arguments) in pictures {
        printed(
            command(&format!("{arguments} -o")).arg(folder.path().join(format!("{name}.tex"))),
            0,
        );
    }
    fs::write(folder.path().join("book.tex"), include_str!("book.tex")).unwrap();
    run(folder.path(), "pdflatex -interaction=nonstopmode -halt-on-error -no-shell-escape book");
    let text = run(folder.path(), "pdftotext -raw book.pdf -");
    assert_eq!(
        ["First", "Second", "The end"].map(|word| text.matches(word).count()),
        [2, 1, 1],
        "{text}"
    );
}
