//! Putting the page together from its files.

use serde_json::{Value, json};

use crate::circuit::{Constant, InputKind};
use crate::draw::error::DrawError;
use crate::draw::format::{
    markup::{escape, html},
    svg::Svg,
};
use crate::draw::marks;
use crate::draw::notation::{Symbols, common_order};
use crate::draw::options::{Options, Theme, Twiddles};
use crate::draw::scene::Scene;
use crate::draw::values::{Replay, Values};
use crate::program::{Net, Program};

/// Each module after those that it imports.
const MODULES: [&str; 19] = [
    include_str!("words.js"),
    include_str!("complex.js"),
    include_str!("residues.js"),
    include_str!("circuit.js"),
    include_str!("vectors.js"),
    include_str!("probe.js"),
    include_str!("game.js"),
    include_str!("explanation.js"),
    include_str!("state.js"),
    include_str!("address.js"),
    include_str!("view.js"),
    include_str!("dom.js"),
    include_str!("plot.js"),
    include_str!("picture.js"),
    include_str!("viewport.js"),
    include_str!("gestures.js"),
    include_str!("panels.js"),
    include_str!("render.js"),
    include_str!("main.js"),
];

/// The state that the page opens in.
pub struct Start<'a> {
    replay: Option<&'a Replay>,
    dead: Vec<Net>,
    step: Option<u32>,
    /// The order of the root that the picture writes all twiddles as powers of, if it does.
    common_order: Option<u64>,
}

impl<'a> Start<'a> {
    pub fn new(
        program: &Program,
        options: &Options,
        values: Option<&'a Values>,
    ) -> Result<Self, DrawError> {
        let unfit = |why: String| Err(DrawError::Unfit(why + "; draw it as SVG instead"));
        let replay = values.and_then(|values| values.replay.as_ref());
        if let Some(Values { arithmetic, .. }) = values.filter(|_| replay.is_none()) {
            return unfit(format!(
                "a page computes in f64 or modulo M up to 10^15, and not in {arithmetic}"
            ));
        } else if let Some(modulus) = program.modulus().filter(|_| replay.is_none()) {
            return unfit(format!(
                "a page of a circuit that is modulo {modulus} needs values to start from"
            ));
        }
        let mut dead = Vec::new();
        for (cause, nets) in marks::causes(program, options)? {
            let has_port = nets.iter().any(|&net| program.unit(net).is_none());
            if has_port || cause.behaviour() != "zero" {
                return unfit(format!("a page can kill a unit, but cannot show {cause}"));
            }
            dead.extend(nets);
        }
        let common_order =
            program.twiddle_order().filter(|_| options.twiddles() == Twiddles::Common);
        Ok(Self { replay, dead, step: options.step, common_order })
    }
}

pub fn write(scene: &Scene, program: &Program, symbols: &Symbols, start: &Start) -> String {
    let data = json!({
        "circuit": {
            "inputs": program.inputs(),
            "outputs": program.outputs(),
            "outputNames": (0..program.outputs().len() as u32).map(|k| symbols.output(k, None).plain()).collect::<Value>(),
            "stages": program.stages(),
            "nets": program.nets().map(|net| describe(program, symbols, net, start)).collect::<Value>(),
            "modulus": start.replay.and_then(|replay| replay.modulus),
            "imaginaryUnit": symbols.unit,
        },
        "input": start.replay.map(|replay| replay.input.iter().map(|z| json!([z.re, z.im])).collect::<Value>()),
        "dead": start.dead,
        "step": start.step,
    });
    // The modules share one scope here, so they have no need of their imports.
    let lines = MODULES.iter().flat_map(|module| module.lines());
    let script: Vec<&str> = lines.filter(|line| !line.starts_with("import ")).collect();
    let (title, caption) =
        (escape(&scene.title), String::from_iter(scene.caption.iter().map(html)));
    format!(
        include_str!("page.html"),
        title = title,
        description = caption.strip_prefix(&format!("{title}: ")).unwrap_or(&caption).trim_end(),
        theme = if scene.theme == Theme::Mono { "mono" } else { "colour" },
        style = include_str!("page.css"),
        picture = Svg { scene, live: true },
        data = data,
        script = script.join("\n"),
    )
}

/// A page with a figure that has no clock.
pub fn still(scene: &Scene) -> String {
    format!(
        include_str!("still.html"),
        title = escape(&scene.title),
        picture = Svg { scene, live: false }
    )
}

/// A net as `circuit.js` reads it. None of this is anybody's own text.
fn describe(program: &Program, symbols: &Symbols, net: Net, start: &Start) -> Value {
    let instruction = program.instruction(net);
    let (op, constant) = instruction.name_and_constant();
    let mut description = json!({
        "name": if op == "input" { symbols.input(net, None).plain() } else { program.net_name(net) },
        "stage": program.place(net).stage.0,
        "op": op,
        "operands": instruction.operands().collect::<Value>(),
    });
    match program.input_kind(net as usize) {
        InputKind::Complex => {}
        InputKind::Real => description["kind"] = json!("real"),
        InputKind::RealPart => description["kind"] = json!("real-part"),
    }
    if let Some(number) = constant.map(|number| number as usize) {
        let constant = program.constants()[number];
        let z = start.replay.map_or(constant.to_complex(), |replay| replay.constants[number]);
        let symbol = match constant {
            Constant::Root { order, power } => {
                let common = common_order(start.common_order, order);
                let power = i128::from(power) * i128::from(common / u64::from(order));
                symbols.root(common, power).plain()
            }
            other => other.to_string(),
        };
        description["constant"] = json!({ "symbol": symbol, "value": [z.re, z.im] });
    }
    description
}
