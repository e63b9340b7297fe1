//! Rows by processor, and the forms whose butterflies write other rows than they read.

use super::{command, draw, printed, texts};

/// The tails and heads of the edges in the colour of a crossing wire.
fn crossing(arguments: &str) -> Vec<[String; 2]> {
    let dot = draw(&format!("{arguments} --format dot"));
    let edges = dot.lines().filter(|line| line.contains("#6a1b9a") && line.contains("\"s"));
    edges.map(|line| [1, 3].map(|k| line.split('"').nth(k).unwrap().to_owned())).collect()
}

#[test]
fn the_wires_that_cross_are_those_between_rows_of_different_processors() {
    let row = |name: &str| name.rsplit(char::is_alphabetic).next().unwrap().parse::<u32>().unwrap();
    let block = crossing("fft:16 --processors 4");
    assert_eq!(block.len(), 32);
    assert!(block.iter().all(|[from, to]| row(from) / 4 != row(to) / 4), "{block:?}");
    let cyclic = crossing("fft:16 --processors 2 --layout cyclic");
    assert_eq!(cyclic.len(), 16);
    assert!(cyclic.iter().all(|[from, to]| row(from) % 2 != row(to) % 2 && to.starts_with("s1.")));
    let transpose = crossing("fft:16 --processors 4 --layout transpose");
    assert_eq!(transpose.len(), 12);
    assert!(
        transpose.iter().all(|[from, to]| from.starts_with("s2.") && row(from) / 4 != row(to) % 4)
    );
    assert!(crossing("fft:16 --processors 1").is_empty());
}

#[test]
fn each_stage_has_its_words_and_a_band_for_each_run_of_a_processors_rows() {
    let svg = draw("fft:16 --processors 4 --layout transpose");
    let words = texts(&svg, "text");
    for text in ["stage 2: 0 words", "stage 3: 12 words", "processor 3"] {
        assert!(words.contains(&text.into()), "{text}");
    }
    assert!(
        words.contains(
            &"transpose layout on 4 processors, cyclic from stage 3: 12 words sent".into()
        )
    );
    // One block in each of two stages, and then four rows in each of two.
    let document = roxmltree::Document::parse(&svg).unwrap();
    let bands =
        document.descendants().filter(|node| node.attribute("class") == Some("processor-1"));
    let heights =
        Vec::from_iter(bands.filter_map(|node| node.attribute("height")?.parse::<f64>().ok()));
    assert_eq!(
        Vec::from_iter(heights.iter().map(|h| h / heights[2])),
        [&[4.0; 2][..], &[1.0; 8]].concat()
    );
}

#[test]
fn units_name_their_processor_where_no_colour_does() {
    let count = |arguments: &str| draw(&format!("fft:16 {arguments}")).matches("P1").count();
    // Rows 4 to 7 have 16 adders, and 2, 2, 4 and 0 multipliers.
    assert_eq!(["-p 4", "-p 4 --theme mono", "-p 4 --format text"].map(count), [0, 24, 24]);
    assert!(draw("fft:16 -p 16").contains("P15"));
}

#[test]
fn pictures_without_rows_refuse_processors() {
    for (arguments, cause) in [
        ("-p 2 --style box", "only the flow and signal-flow styles"),
        ("-p 2 --style graph", "only the flow and signal-flow styles"),
        ("-p 2 --lanes 2", "choose one"),
        ("-p 2 --format html", "a page does not show processors"),
        ("-p 2 --layout blocks", "did you mean 'block'"),
        ("--layout block", "--processors"),
    ] {
        let (_, error) = printed(&mut command(&format!("fft:8 {arguments}")), 2);
        assert!(error.contains(cause), "{arguments}: {error}");
    }
}

#[test]
fn pease_and_stockham_have_no_shuffle_between_their_stages() {
    // In a terminal, the rows with a multiplier in each stage.
    let multipliers = |spec: &str| {
        let text = draw(&format!("{spec} --format text"));
        assert!(!text.contains("bit reversal"), "{spec}");
        let rows = text.lines().filter(|line| line.starts_with('a')).enumerate();
        let mut places = Vec::from_iter(rows.flat_map(|(row, line)| {
            line.chars().enumerate().filter(|&(_, c)| c == '×').map(move |(x, _)| (x, row))
        }));
        places.sort();
        Vec::from_iter(places.into_iter().map(|(_, row)| row))
    };
    assert_eq!(multipliers("fft:8,pease"), [1, 3, 5, 7].repeat(3));
    assert_eq!(multipliers("fft:8,stockham"), [4, 5, 6, 7, 2, 3, 6, 7, 1, 3, 5, 7]);
    assert_eq!(multipliers("fft:8,stockham,dif"), [1, 3, 5, 7, 2, 3, 6, 7, 4, 5, 6, 7]);
}
