//! `--plot`: what the labels say, where the marks stand, and the formats.

mod read;

use self::read::{COLOURS, Element, Panel, Point, panels};
use super::shell::{ROOT, Shell};

fn sim(arguments: &str) -> Vec<Panel> {
    panels(&Shell::new(), &format!("sim {arguments}"))
}

fn titles(panels: &[Panel]) -> Vec<&str> {
    panels.iter().map(|panel| panel.labels[0].as_str()).collect()
}

fn highest(points: &[Point]) -> Point {
    *points.iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
}

#[track_caller]
fn assert_near(found: &[Point], expected: &[Point], tolerance: f64) {
    let is_near = |(a, b): (&Point, &Point)| (a.0 - b.0).hypot(a.1 - b.1) < tolerance;
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(is_near), "{found:?}");
}

#[test]
fn only_a_spectrum_is_called_one_and_is_in_decibels() {
    let shell = Shell::new();
    shell.stdout(&format!(
        "cp $(find '{ROOT}/circuits' -name by-hand.net) haar.net; fftc netlist ifft:4 > ifft.net
         for f in fft ifft; do fftc netlist $f:4 | sed 's/^name .*/name \"x\"/' > my-$f.net; done"
    ));
    // The circuit, and then the data and the x axis of its input and of its output.
    let cases = "\
        fft:4 | signal | sample | spectrum | bin
        rfft:4 | signal | sample | spectrum | bin
        dft:4 | signal | sample | spectrum | bin
        horner:4 --rate 8 | signal | time (s) | spectrum | frequency (Hz)
        ifft:4 --rate 8 | spectrum | bin | signal | time (s)
        irfft:4 | spectrum | bin | signal | sample
        fft:4,out=bitrev | signal | sample | spectrum | output (bit-reversed order)
        fft:2,in=bitrev --rate 8 | signal | input (bit-reversed order) | spectrum | bin
        ifft:4,in=bitrev | spectrum | input (bit-reversed order) | signal | sample
        fft:2x2 --rate 8 | signal | input (row-major order) | spectrum | output (row-major order)
        fft:4,negacyclic,leaf=2 | signal | sample | coefficients of the remainders | output
        dht:4 | signal | sample | Hartley transform | output
        wht:2 --rate 8 | signal | time (s) | Walsh–Hadamard transform | output
        czt:4,z=0.8+0.6i --rate 8 | signal | time (s) | spectrum | frequency (Hz)
        czt:4,z=0.5 | signal | sample | chirp z-transform | output
        conv:4x4 --rate 8 | coefficients of both factors | input | coefficients of the product | power of x
        cconv:4 | coefficients of both factors | input | coefficients of the reduced product | power of x
        eval:4 | coefficients | power of x | values at the points | index of the point
        interp:4 | values at the points | index of the point | coefficients | power of x
        derivs:4,at=1 | coefficients | power of x | derivatives | order of the derivative
        divide:4,by=2/1 | coefficients | power of x | coefficients of the quotient, then of the remainder | output
        fromroots:3 | roots | input | coefficients | power of x
        haar.net | samples | sample | values | output
        ifft.net | spectrum | bin | signal | sample
        my-fft.net | signal | sample | spectrum | output
        my-ifft.net | samples | sample | values | output";
    for case in cases.lines() {
        let cells = Vec::from_iter(case.trim().split(" | "));
        let expected = [("Input", cells[1], cells[2]), ("Output", cells[3], cells[4])].map(
            |(port, data, x)| {
                let y = if data == "spectrum" { "magnitude (dB)" } else { "value" };
                [format!("{port}: {data}"), y.into(), x.into()]
            },
        );
        let found = panels(&shell, &format!("sim {} --input ramp", cells[0]));
        assert_eq!(Vec::from_iter(found.into_iter().map(|p| p.labels)), expected, "{}", cells[0]);
    }
}

#[test]
fn coefficients_keep_their_signs_and_get_no_imaginary_part_from_rounding() {
    for arithmetic in ["f64", "f32", "q12.12"] {
        let output = &sim(&format!("conv:3x3 --input 1,-2,3,4,5,-6 --arith {arithmetic}"))[1];
        let product = [(0.0, 4.0), (1.0, -3.0), (2.0, -4.0), (3.0, 27.0), (4.0, -18.0)];
        assert_near(&output.tips(0), &product, 0.1);
        assert_eq!(output.key(), [""; 0], "{arithmetic}");
    }
    let output = &sim("conv:1x2 --input 2i,1,3i")[1];
    assert_eq!(output.key(), ["real part", "imaginary part"]);
    assert_near(&output.tips(1), &[(0.0, 2.0), (1.0, 0.0)], 0.1);
}

#[test]
fn a_spectrum_is_stems_in_decibels_or_linear_with_its_phase() {
    // The bins are 10, -2+2i, -2 and -2-2i.
    let (command, root) = ("fft:4,sign=- --input 1,2,3,4", 8f64.sqrt());
    let sizes = [(0.0, 10.0), (1.0, root), (2.0, 2.0), (3.0, root)];
    let spectrum = &sim(command)[1];
    assert_near(&spectrum.tips(0), &sizes.map(|(k, size)| (k, 20.0 * f64::log10(size))), 0.05);
    let stems = spectrum.marks("polyline");
    assert_eq!(stems.len(), 4);
    for (stem, tip) in stems.iter().zip(spectrum.marks("circle")) {
        assert_eq!(stem.points, [(tip.points[0].0, stems[0].points[0].1), tip.points[0]]);
    }

    let linear = sim(&format!("{command} --linear --phase"));
    assert_eq!(linear[1].labels, ["Output: spectrum", "magnitude", "bin"]);
    assert_near(&linear[1].tips(0), &sizes, 0.05);
    assert_eq!(linear[2].labels, ["Output: phase of the spectrum", "phase (degrees)", "bin"]);
    assert_near(&linear[2].tips(0), &[(0.0, 0.0), (1.0, 135.0), (2.0, 180.0), (3.0, -135.0)], 0.5);

    let packed = sim("rfft:4,packed --input 1,2,3,4 --linear");
    assert_near(&packed[1].tips(0), &sizes[..3], 0.05);
}

#[test]
fn a_bin_that_is_zero_within_rounding_has_no_phase() {
    for arithmetic in ["f64", "f32", "q2.14", "q2.14,scale=half"] {
        let phase = &sim(&format!("fft:64,sign=- --input tone:5 --phase --arith {arithmetic}"))[2];
        assert_near(&phase.tips(0), &[(5.0, 0.0)], 0.5);
    }
    let weak = sim("ifft:4 --input 1,0,1e-9i,0 --phase");
    assert_near(&weak[1].tips(0), &[(0.0, 0.0), (2.0, 90.0)], 0.5);
}

#[test]
fn a_tone_is_charted_at_its_frequency_in_any_sign_and_order() {
    for circuit in ["fft:64", "fft:64,sign=-", "fft:64,dif,out=bitrev", "dft:64"] {
        let tips = sim(&format!("{circuit} --input tone:8 --rate 6400"))[1].tips(0);
        assert_near(&[highest(&tips)], &[(800.0, 36.1)], 1.0);
    }
}

#[test]
fn a_long_spectrum_is_pooled_and_keeps_its_peak() {
    let shell = Shell::new();
    let found = panels(&shell, "sim fft:2048,sign=- --input tone:1001 --linear");
    assert_eq!(found[2].labels[0], "Output: spectrum, largest of every 4 bins");
    let tips = found[2].tips(0);
    assert_near(&[highest(&tips)], &[(1001.0, 2048.0)], 0.9);
    assert!(tips.len() == 512 && shell.read("chart.svg").len() < 100_000);
}

#[test]
fn several_vectors_make_a_spectrogram_only_of_a_spectrum() {
    let faulty = sim("fft:8 --input random:300 --fault s2.add5 --arith q1.15");
    let outputs = ["Output: spectrogram, healthy", "Output: spectrogram, faulty"];
    assert_eq!(titles(&faulty)[2..], outputs);
    assert_eq!(titles(&sim("ifft:8 --input random:3")), ["Input: spectrogram", "Output: signal"]);
    assert_eq!(
        sim("conv:2x2 --input random:3")[1].labels[1..],
        ["value", "position in the stream of vectors"]
    );

    // One bin of each vector is not zero: 8, and then 4.
    let [decibels, linear] = ["", "--linear"].map(|flag| sim(&format!("fft:2 -i 4,4,2,-2 {flag}")));
    assert_eq!(decibels[1].key()[1..], ["20 dB", "0 dB", "-20 dB", "-40 dB", "-60 dB"]);
    assert_eq!(linear[1].key()[1..], ["8", "6", "4", "2", "0"]);
    let fills = linear[1].elements.iter().filter(|e| e.tag == "rect" && e.width == 0.0);
    let fills = Vec::from_iter(fills.map(|rectangle| &rectangle.colour));
    assert_eq!([fills[0], fills[1]], [fills[2], fills[4]]);
}

#[test]
fn extreme_values_are_charted() {
    let radio = format!("fft:8 --input {ROOT}/tests/vectors/files/radio.sigmf");
    assert_eq!(sim(&radio)[0].labels[2], "time (s)");
    for arguments in [
        "fft:2 --input 0,0 --phase",
        "fft:2 --input 0,0,0,0 --linear",
        "fft:1 --input 1e300,1e-300 --rate 1e-15",
        "fft:1 --input 1.7e308 --linear",
        "wht:1 --input 1.7e308,-1.7e308",
        "wht:2 --input 5e-324,0",
    ] {
        assert!(sim(arguments).len() >= 2, "{arguments}");
    }
}

#[test]
fn a_healthy_stem_shows_around_a_faulty_one_or_has_its_own_panel() {
    let spectrum = &sim("fft:8 --input ramp --fault s3.add5")[1];
    assert_eq!(spectrum.key(), ["healthy", "faulty"]);
    for tag in ["circle", "polyline"] {
        let marks = spectrum.marks(tag);
        let (below, above) = (marks[0], marks[8]);
        assert_eq!((&below.points, &above.colour[..]), (&above.points, COLOURS[1]));
        assert!(below.radius + below.width > above.radius + above.width + 2.0, "{tag}");
    }
    assert_eq!(
        titles(&sim("fft:128 --input random --fault s3.add5")),
        [
            "Input: signal, real part",
            "Input: signal, imaginary part",
            "Output: spectrum, healthy",
            "Output: spectrum, faulty"
        ]
    );
}

/// The share of a series' line that no later line covers, out of the width of all the lines.
fn visible_share(panel: &Panel, series: usize) -> f64 {
    let lines = panel.marks("polyline");
    let height = |line: &Element, x: f64| {
        let (a, b) = (line.points[0], line.points[1]);
        (a.0..b.0).contains(&x).then(|| a.1 + (b.1 - a.1) * (x - a.0) / (b.0 - a.0))
    };
    let (mut visible, mut all) = (0, 0);
    for x in (0..1400).map(f64::from) {
        let here = Vec::from_iter(lines.iter().filter_map(|l| Some((&l.colour, height(l, x)?))));
        all += i32::from(!here.is_empty());
        if let Some(own) = here.iter().rposition(|line| line.0 == COLOURS[series]) {
            visible += i32::from(here[own + 1..].iter().all(|l| (l.1 - here[own].1).abs() > 2.0));
        }
    }
    f64::from(visible) / f64::from(all)
}

#[test]
fn lines_that_coincide_are_all_visible() {
    for (arguments, count) in [
        ("stats dft:32 dft:32,sign=- horner:32", 3),
        ("stats fft:16 fft:16,sign=- --lanes 1", 2),
        ("campaign fft:4 --snr 100,200 --probes 2,3,4 --trials 2", 3),
        ("sim fft:4 --input 1+i,2+2i,0,3+3i", 2),
    ] {
        let panel = &panels(&Shell::new(), arguments)[0];
        for series in 0..count {
            assert!(visible_share(panel, series) > 0.25, "{arguments}: series {series}");
        }
        // The last square of the first series surrounds the last circle of the second.
        let squares = panel.marks("polygon").into_iter();
        let square = &squares.rev().find(|e| e.colour == COLOURS[0]).unwrap().points;
        let circle = panel.marks("circle").pop().unwrap();
        assert!(circle.points[0].0 - square[0].0 > circle.radius + 2.0, "{arguments}");
    }
}

#[test]
fn a_schedule_lies_between_brents_bounds_beside_its_words() {
    let found = panels(&Shell::new(), "schedule fft:16 -p 16,1,3,4 --layout transpose");
    assert_eq!(titles(&found), ["Speed-up", "Efficiency", "Communication"]);
    assert_eq!(
        found[2].key(),
        [
            "Brent's bound: max(W/p, D) steps",
            "greedy schedule",
            "Brent's bound: W/p + D steps",
            "transpose layout"
        ]
    );
    // The axis is logarithmic, and the speed-up is 1 and 4 on that many processors. W is 32 and D is 4.
    let circles = found[0].marks("circle");
    let [one, three, four, sixteen] = [0, 1, 2, 3].map(|k| circles[k].points[0].1);
    let speedup = |y: f64| 4f64.powf((one - y) / (one - four));
    assert!((speedup(three) - 32.0 / 11.0).abs() < 0.02 && (speedup(sixteen) - 8.0).abs() < 0.05);

    let found = panels(&Shell::new(), "schedule fft:16 -p 4 --layout block,transpose");
    let words = found[0].marks("circle").into_iter().map(|e| found[0].value(e.points[0]));
    assert_near(&Vec::from_iter(words), &[(1.0, 0.0), (2.0, 0.0), (3.0, 12.0), (4.0, 0.0)], 0.1);
}

#[test]
fn a_key_has_n_for_the_size_that_varies() {
    let circuits =
        "fft:8 fft:16 eval:4,mod=17,method=tree conv:4x4 fft:2x4 fft:8,factors=4x2 dft:2";
    let found = panels(&Shell::new(), &format!("stats {circuits}"));
    assert_eq!(
        found[1].key(),
        [
            "fft:N",
            "eval:N,method=tree,mod=17",
            "conv:NxN",
            "fft:NxN, ending at fft:2x4",
            "fft:N, ending at fft:8,factors=4x2",
            "dft:2"
        ]
    );
}

#[test]
fn a_count_of_zero_is_not_drawn_as_one() {
    let multipliers = &panels(&Shell::new(), "stats wht:4 --lanes 1")[1];
    assert_eq!(multipliers.labels[0], "Multipliers: none");
    assert!(multipliers.marks("polygon").is_empty());
}

#[test]
fn what_cannot_be_charted_is_refused() {
    let shell = Shell::new();
    for (arguments, reason) in [
        ("fft:8 -i ramp --arith mod:17 --plot a.svg", "no size"),
        ("conv:2x2 -i ramp --phase --plot a.svg", "conv:2x2 has none"),
        ("fft:2 -i random:2 --phase --plot a.svg", "several vectors"),
        ("fft:2 -i ramp --phase", "--plot"),
        ("fft:2 -i ramp --linear", "--plot"),
    ] {
        assert!(shell.refusal(&format!("fftc sim {arguments}")).contains(reason), "{arguments}");
    }
    // The chart's file is checked before the circuit, which is missing, is read.
    for command in ["sim -i ramp", "stats", "schedule -p 2", "diagnose --inject s1.add0"] {
        let line = format!("$(command -v fftc) {command} missing.net --plot");
        assert!(shell.refusal(&format!("{line} a.jpg")).contains(".svg, .png or .pdf"));
        assert!(shell.refusal(&format!("PATH=. {line} a.png")).contains("install Graphviz"));
    }
    assert_eq!(shell.stdout("ls"), "");
}

#[test]
#[ignore = "needs Graphviz"]
fn png_and_pdf_have_the_size_and_the_texts_of_the_svg() {
    let (shell, name) = (Shell::new(), r#"a"b \" \N é <b>&amp; \"#);
    let netlist = shell.stdout("fftc netlist fft:4");
    shell.write("a.net", &netlist.replace("\"fft:4\"", &serde_json::to_string(name).unwrap()));
    // This `dot` also writes the graph as SVG, whose texts can be read.
    shell.write("dot", "tee graph.dot | \"$DOT\" \"$@\" && \"$DOT\" -Tsvg graph.dot > dot.svg");
    shell.stdout("chmod +x dot; sed -i '1i #!/bin/sh' dot");
    let texts = |file: &str| {
        let (svg, options) =
            (shell.read(file), roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() });
        let document = roxmltree::Document::parse_with_options(&svg, options).unwrap();
        let texts = document.descendants().filter(|node| node.has_tag_name("text"));
        Vec::from_iter(texts.map(|node| node.text().unwrap().replace('\u{2060}', "")))
    };
    for command in ["sim a.net -i random:300", "schedule a.net -p 2", "stats fft:8"] {
        for format in ["svg", "pdf", "png"] {
            let line = format!("fftc {command} --plot a.{format}");
            shell.stdout(&format!("export DOT=$(command -v dot); PATH=$PWD:$PATH {line}"));
        }
        assert_eq!(texts("dot.svg"), texts("a.svg"), "{command}");
        assert!(command.starts_with("stats") || texts("a.svg")[0].contains(name), "{command}");
        let [png, pdf] = ["a.png", "a.pdf"].map(|file| std::fs::read(shell.path(file)).unwrap());
        assert!(png.starts_with(b"\x89PNG") && pdf.starts_with(b"%PDF"));
        let [width, height] =
            [16, 20].map(|at| u32::from_be_bytes(png[at..at + 4].try_into().unwrap()));
        assert!(shell.read("a.svg").contains(&format!("0 0 {} {}", width / 2, height / 2)));
    }
}
