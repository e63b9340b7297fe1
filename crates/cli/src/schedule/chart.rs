//! The charts of `schedule --plot`: the schedule over time, or the words sent in each stage. For
//! several numbers of processors p, the horizontal axis is p.

use anyhow::{Result, ensure};
use fft_circuit::analysis::Schedule;
use fft_circuit::{Circuit, limits};

use super::row::{Row, counted};
use crate::shared::plot::{
    self, Align, Axis, Canvas, Curve, Frame, Panel, Region, Scale, Series, Style,
};

/// One point of a curve. Each curve has values in only some of the panels.
#[derive(Default)]
struct Measures {
    speedup: Option<f64>,
    efficiency: Option<f64>,
    words: Option<f64>,
}

/// Speed-up and efficiency between Brent's bounds, and the words that each layout sends.
pub(super) fn against_processors(circuit: &Circuit, rows: &[Row]) -> Canvas {
    let mut rows = Vec::from_iter(rows);
    rows.sort_by_key(|row| row.processors);
    rows.dedup_by_key(|row| row.processors);
    let curve = |name: &str, measure: &dyn Fn(&Row) -> Measures| -> Curve<Measures> {
        (name.into(), rows.iter().map(|row| (row.processors, measure(row))).collect())
    };
    let in_steps = |row: &Row, steps: f64| {
        let speedup = if row.work == 0 { 1.0 } else { row.work as f64 / steps };
        let efficiency = Some(100.0 * speedup / row.processors as f64);
        Measures { speedup: Some(speedup), efficiency, words: None }
    };
    let mut curves = vec![
        curve("Brent's bound: max(W/p, D) steps", &|row| in_steps(row, row.bounds[0])),
        curve("greedy schedule", &|row| in_steps(row, row.steps as f64)),
        curve("Brent's bound: W/p + D steps", &|row| in_steps(row, row.bounds[1])),
    ];
    let mut panels: Vec<Panel<Measures>> = vec![
        ("Speed-up", "W / steps", Scale::Logarithmic(2.0), |point| point.speedup),
        ("Efficiency", "speed-up / p", Scale::Percent, |point| point.efficiency),
    ];
    let Row { work, depth, tasks, layouts, .. } = rows[0];
    for (index, communication) in layouts.iter().enumerate() {
        curves.push(curve(&format!("{} layout", communication.layout()), &|row| Measures {
            words: Some(row.layouts[index].words_sent() as f64),
            ..Measures::default()
        }));
    }
    if !layouts.is_empty() {
        panels.push(("Communication", "words sent", Scale::Linear, |point| point.words));
    }
    let title =
        format!("{}: work W = {}, depth D = {depth}", circuit.name(), counted(*work, tasks));
    plot::panels(&title, "processors p", &curves, &[&panels], (460.0, 420.0))
}

/// A chart of words sent against the stage, with a curve for each layout.
pub(super) fn words_by_stage(circuit: &Circuit, row: &Row) -> Canvas {
    let series = Vec::from_iter(row.layouts.iter().enumerate().map(|(index, communication)| {
        let stages = (1..).map(f64::from).zip(communication.words_by_stage());
        let points = stages.map(|(stage, &words)| (stage, words as f64)).collect();
        Series { name: format!("{} layout", communication.layout()), index, points }
    }));
    let points = || series.iter().flat_map(|one| &one.points);
    let x = Axis::linear("stage", points().map(|point| point.0), 12, 1.0);
    let y = Axis::linear("words sent", points().map(|point| point.1).chain([0.0, 1.0]), 6, 1.0);
    let mut canvas = Canvas::new(800, 0);
    let title =
        format!("Communication of {} on {}", circuit.name(), counted(row.processors, "processors"));
    let region = Region::append(&mut canvas, 800.0, 320.0);
    let frame = Frame::draw(&mut canvas, region, &title, &x, &y);
    Style::Lines.draw(&mut canvas, &frame, &series);
    Style::Lines.append_key(&mut canvas, &series);
    canvas
}

/// A box for each task, named and coloured by its stage. Gaps are idle processors.
pub(super) fn steps(circuit: &Circuit, schedule: &Schedule) -> Result<Canvas> {
    const CORNER: (i32, i32) = (124, 50);
    let processors = schedule.processors();
    let (steps, lanes) = (schedule.steps().len(), processors.min(schedule.work()));
    ensure!(
        steps.saturating_mul(lanes) <= limits::CHART_CELLS,
        "a chart of {steps} steps on {lanes} processors is past the limit of {} cells; choose a smaller circuit",
        limits::CHART_CELLS
    );
    let names = schedule.names(circuit);
    let longest = names.iter().flatten().map(String::len).max().unwrap_or(0);
    let cell = ((8 * longest as i32 + 8).max(72), 32);
    let corner = |step: usize, lane: usize| {
        (CORNER.0 + step as i32 * cell.0, CORNER.1 + lane as i32 * cell.1)
    };
    let centre = |step: usize, lane: usize| {
        (corner(step, lane).0 + cell.0 / 2, corner(step, lane).1 + cell.1 / 2)
    };
    let (right, bottom) = corner(steps, lanes);

    let mut canvas = Canvas::new(right.max(780) + 20, bottom + 40);
    canvas.title(&format!(
        "Schedule of {} on {}: {}, speed-up {:.2}",
        circuit.name(),
        counted(processors, "processors"),
        counted(steps, "steps"),
        schedule.speedup()
    ));
    for lane in 0..lanes {
        let at = (CORNER.0 - 8, centre(0, lane).1);
        canvas.text(&format!("processor {lane}"), at, 13, Align::Right);
    }
    for (step, nodes) in schedule.steps().iter().enumerate() {
        canvas.text(&format!("step {}", step + 1), centre(step, lanes), 13, Align::Centre);
        for (lane, node) in nodes.iter().map(|&node| &circuit.graph()[node]).enumerate() {
            let ((x, y), colour) = (corner(step, lane), plot::colour(node.stage().0 as usize - 1));
            let corners = [(x + 2, y + 2), (x + cell.0 - 2, y + cell.1 - 2)];
            canvas.rectangle(corners, colour.tint(0.25).fill());
            canvas.rectangle(corners, colour.stroke(1.0));
            canvas.text(&names[step][lane], centre(step, lane), 13, Align::Centre);
        }
    }
    Ok(canvas)
}
