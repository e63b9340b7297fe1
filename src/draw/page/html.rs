//! Putting the page together from its files.

use num_complex::Complex64;
use serde_json::{Value, json};

use crate::draw::error::DrawError;
use crate::draw::format::{markup::escape, svg::Svg};
use crate::draw::gates::net_of;
use crate::draw::options::{Options, Theme};
use crate::draw::scene::Scene;
use crate::draw::values::Values;
use crate::fault::Model;
use crate::program::{Instruction, Net, Program};

/// Each module after those that it imports.
const MODULES: [&str; 11] = [
    include_str!("complex.js"),
    include_str!("circuit.js"),
    include_str!("vectors.js"),
    include_str!("dom.js"),
    include_str!("plot.js"),
    include_str!("picture.js"),
    include_str!("pointer.js"),
    include_str!("panels.js"),
    include_str!("reasoning.js"),
    include_str!("game.js"),
    include_str!("main.js"),
];

/// The state that the page opens in.
pub struct Start<'a> {
    input: Option<&'a [Complex64]>,
    dead: Vec<Net>,
    step: Option<u32>,
}

impl<'a> Start<'a> {
    pub fn new(
        program: &Program,
        options: &Options,
        values: Option<&'a Values>,
    ) -> Result<Self, DrawError> {
        let unfit = |why: String| Err(DrawError::Unfit(why + "; draw it as SVG instead"));
        if let Some(values) = values.filter(|values| values.doubles.is_none()) {
            return unfit(format!("a page computes in f64, and not in {}", values.arithmetic));
        }
        let mut faults = options.faults.iter();
        if let Some(fault) = faults.find(|f| (f.model(), f.tick()) != (&Model::Zero, None)) {
            return unfit(format!("a page can kill a unit, but cannot show {fault}"));
        }
        let dead = options.faults.iter().map(|fault| net_of(program, fault.unit()));
        let input = values.and_then(|values| values.doubles.as_deref());
        Ok(Self { input, dead: dead.collect::<Result<_, _>>()?, step: options.step })
    }
}

pub fn write(scene: &Scene, program: &Program, start: &Start) -> String {
    let data = json!({
        "circuit": {
            "inputs": program.inputs(),
            "outputs": program.outputs(),
            "stages": program.stages(),
            "nets": program.nets().map(|net| describe(program, net)).collect::<Value>(),
        },
        "input": start.input.map(|input| input.iter().map(|z| json!([z.re, z.im])).collect::<Value>()),
        "dead": start.dead,
        "step": start.step,
    });
    // The modules share one scope here, so they have no need of their imports.
    let lines = MODULES.iter().flat_map(|module| module.lines());
    let script: Vec<&str> = lines.filter(|line| !line.starts_with("import ")).collect();
    format!(
        include_str!("page.html"),
        title = escape(&scene.title),
        description = escape(&scene.description),
        theme = if scene.theme == Theme::Mono { "mono" } else { "colour" },
        style = include_str!("page.css"),
        picture = Svg { scene, live: true },
        data = data,
        script = script.join("\n"),
    )
}

/// A net as `circuit.js` reads it. None of this is anybody's own text.
fn describe(program: &Program, net: Net) -> Value {
    let instruction = program.instruction(net);
    let (op, constant) = match instruction {
        Instruction::Input => ("input", None),
        Instruction::Constant(number) => ("constant", Some(number)),
        Instruction::Add(..) => ("add", None),
        Instruction::Subtract(..) => ("subtract", None),
        Instruction::Multiply(_, number) => ("multiply", Some(number)),
        Instruction::Product(..) => ("product", None),
    };
    let mut description = json!({
        "name": program.net_name(net),
        "stage": program.place(net).stage.0,
        "op": op,
        "operands": instruction.operands().collect::<Value>(),
    });
    if let Some(constant) = constant.map(|number| program.constants()[number as usize]) {
        let z = constant.to_complex();
        description["constant"] = json!({ "symbol": constant.to_string(), "value": [z.re, z.im] });
    }
    description
}
