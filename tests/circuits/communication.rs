//! The words that processors send, against the closed forms and against counts by hand.

use fft_circuit::analysis::{Communication, Layout};
use fft_circuit::circuit::Stage;
use fft_circuit::{build, netlist};

fn count(spec: &str, layout: Layout, processors: usize) -> Communication {
    Communication::of(&build(spec).unwrap(), layout, processors.try_into().unwrap())
}

#[test]
fn block_and_cyclic_send_n_lg_p_words_in_the_last_or_the_first_stages() {
    for (lg_n, lg_p) in (1..=8).flat_map(|lg_n| (0..=lg_n).map(move |lg_p| (lg_n, lg_p))) {
        let (n, p) = (1 << lg_n, 1 << lg_p);
        let last = [vec![0; lg_n - lg_p], vec![n; lg_p]].concat();
        let first = [vec![n; lg_p], vec![0; lg_n - lg_p]].concat();
        for (form, block, cyclic) in [("dit", &last, &first), ("dif", &first, &last)] {
            let spec = format!("fft:{n},{form}");
            for (layout, words) in [(Layout::Block, block), (Layout::Cyclic, cyclic)] {
                let counted = count(&spec, layout, p);
                assert_eq!(counted.words_by_stage(), words, "{spec} {layout} {p}");
                assert_eq!([counted.words_sent(), counted.messages()], [n * lg_p, p * lg_p]);
            }
        }
    }
}

#[test]
fn transpose_sends_all_but_a_pth_of_the_words_once() {
    for (spec, n, p, stage) in [
        ("fft:4", 4, 2, 2),
        ("fft:16", 16, 4, 3),
        ("fft:1024", 1024, 8, 8),
        ("fft:1024", 1024, 32, 6),
        ("ifft:64,radix=4", 64, 4, 3),
        ("fft:81", 81, 9, 3),
        ("fft:16x16", 256, 4, 7),
    ] {
        let counted = count(spec, Layout::Transpose, p);
        assert_eq!(counted.transpose_stage(), Some(Stage(stage)), "{spec}");
        assert_eq!(counted.words_by_stage()[stage as usize - 1], n - n / p, "{spec}");
        assert_eq!([counted.words_sent(), counted.messages()], [n - n / p, p * (p - 1)], "{spec}");
    }
    assert_eq!(count("fft:16", Layout::Transpose, 1).transpose_stage(), None);
    // With p² above N, stage 2 of 3 is local in neither layout.
    assert_eq!(count("fft:8", Layout::Transpose, 4).words_by_stage(), [0, 12, 0]);
}

#[test]
fn a_value_goes_to_every_processor_of_a_wide_butterfly() {
    assert_eq!(count("fft:16,radix=4", Layout::Block, 4).words_by_stage(), [0, 48]);
}

#[test]
fn processors_beyond_the_rows_change_nothing() {
    for layout in [Layout::Block, Layout::Cyclic, Layout::Transpose] {
        assert_eq!(count("fft:8", layout, usize::MAX).words_by_stage(), [8, 8, 8]);
    }
}

#[test]
fn pease_sends_the_same_words_in_every_stage() {
    // Butterfly j writes rows j and j + 4, which cyclic gives to one processor. One operand is there.
    assert_eq!(count("fft:8,pease", Layout::Cyclic, 2).words_by_stage(), [4, 4, 4]);
    assert_eq!(count("fft:8,pease,dif", Layout::Block, 2).words_by_stage(), [4, 4, 4]);
    assert_eq!(count("fft:8,pease", Layout::Block, 2).words_by_stage(), [8, 8, 8]);
}

#[test]
fn a_value_is_sent_once_to_a_processor_and_constants_are_not_sent() {
    // Processor 0 has rows 0 and 1. a0 starts there and goes to processor 1 once, for stage 1.
    // a1 starts on row 2, where it is first read, and goes to processor 0 for stage 3.
    // s1.add2 goes there for stage 2. The outputs stay where they are.
    let circuit = netlist::parse(
        "fft-circuit netlist 1
         a0 = input
         a1 = input
         s0.r3 = constant value=2
         s1.add0 = add a0 s0.r3
         s1.add2 = add a0 a1
         s1.add3 = add a0 a0
         s2.add1 = add s1.add2 s1.add0
         s2.add3 = add a0 s1.add3
         s3.add0 = add a1 s1.add2
         y0 = output s2.add3
         y1 = output s2.add1
         y2 = output s3.add0",
    );
    let counted = Communication::of(&circuit.unwrap(), Layout::Block, 2.try_into().unwrap());
    assert_eq!((counted.words_by_stage(), counted.messages()), (&[1, 1, 1][..], 3));
}
