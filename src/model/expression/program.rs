//! A graph laid out for running: steps over a few registers, each of which holds a tile of rows.
//!
//! Choosing an operation costs little beside its loop over a tile, and the registers stay in the
//! first-level cache. What is the same in all rows is computed once.

use std::ops::Range;

use super::graph::{Graph, Id, Node};
use super::operation::{Operand, Operation, SPREAD};

const TILE_ROWS: usize = 256;

/// Where the values of a node are found.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Uniform(usize),
    Input(usize),
    Register(usize),
}

/// A value that is the same in all rows.
enum Uniform {
    Number(f64),
    Coefficient(usize),
    /// Of earlier uniforms.
    Apply(Operation, [usize; 3]),
}

struct Step {
    operation: Operation,
    operands: [Place; 3],
    register: usize,
}

#[derive(Default)]
pub struct Program {
    uniforms: Vec<Uniform>,
    steps: Vec<Step>,
    registers: usize,
    outputs: Vec<Place>,
}

impl Program {
    /// Computes the nodes `outputs`. `input_of` gives the place of each variable among the inputs.
    pub fn new(graph: &Graph, outputs: &[Id], input_of: &[usize]) -> Program {
        let last_use = last_uses(graph, outputs);
        let (mut program, mut free) = (Program::default(), Vec::new());
        let mut places = vec![Place::Input(0); graph.nodes.len()];
        for (id, node) in graph.nodes.iter().enumerate().filter(|&(id, _)| last_use[id].is_some()) {
            places[id] = match *node {
                Node::Number(bits) => program.uniform(Uniform::Number(f64::from_bits(bits))),
                Node::Coefficient(index) => program.uniform(Uniform::Coefficient(index)),
                Node::Variable(index) => Place::Input(input_of[index]),
                Node::Apply(operation, operands) => {
                    program.apply(operation, operands.map(|operand| places[operand]), &mut free)
                }
            };
            for &operand in node.operands().iter().filter(|&&used| last_use[used] == Some(id)) {
                match places[operand] {
                    Place::Register(register) if !free.contains(&register) => free.push(register),
                    _ => {}
                }
            }
        }
        program.outputs = outputs.iter().map(|&output| places[output]).collect();
        program
    }

    fn uniform(&mut self, uniform: Uniform) -> Place {
        self.uniforms.push(uniform);
        Place::Uniform(self.uniforms.len() - 1)
    }

    fn apply(
        &mut self,
        operation: Operation,
        operands: [Place; 3],
        free: &mut Vec<usize>,
    ) -> Place {
        if let [Place::Uniform(a), Place::Uniform(b), Place::Uniform(c)] = operands {
            return self.uniform(Uniform::Apply(operation, [a, b, c]));
        }
        let register = free.pop().unwrap_or(self.registers);
        self.registers = self.registers.max(register + 1);
        self.steps.push(Step { operation, operands, register });
        Place::Register(register)
    }

    /// Fills each of `targets`, which pair the index of an output with a column of `rows`.
    pub fn run(
        &self,
        coefficients: &[f64],
        inputs: &[&[f64]],
        rows: usize,
        targets: &mut [(usize, &mut [f64])],
    ) {
        let (uniforms, width) = (self.uniform_values(coefficients), rows.min(TILE_ROWS));
        let mut storage = vec![0.0; self.registers * width];
        let mut registers: Vec<&mut [f64]> = storage.chunks_mut(width.max(1)).collect();
        for start in (0..rows).step_by(TILE_ROWS) {
            let tile = Tile { uniforms: &uniforms, inputs, rows: start..rows.min(start + width) };
            for step in &self.steps {
                let results = std::mem::take(&mut registers[step.register]);
                let operands = step.operands.map(|place| tile.operand(place, &registers));
                step.operation.run(operands, &mut results[..tile.rows.len()]);
                registers[step.register] = results;
            }
            for (output, column) in targets.iter_mut() {
                let values = tile.operand(self.outputs[*output], &registers);
                values.copy_to(&mut column[tile.rows.clone()]);
            }
        }
    }

    fn uniform_values(&self, coefficients: &[f64]) -> Vec<[f64; SPREAD]> {
        let mut values: Vec<[f64; SPREAD]> = Vec::with_capacity(self.uniforms.len());
        for uniform in &self.uniforms {
            values.push(match *uniform {
                Uniform::Number(number) => [number; SPREAD],
                Uniform::Coefficient(index) => [coefficients[index]; SPREAD],
                Uniform::Apply(operation, operands) => {
                    let mut results = [0.0; SPREAD];
                    operation.run(operands.map(|i| Operand::uniform(&values[i])), &mut results);
                    results
                }
            });
        }
        values
    }
}

/// The rows that are being worked on, and what they are made from.
struct Tile<'a> {
    uniforms: &'a [[f64; SPREAD]],
    inputs: &'a [&'a [f64]],
    rows: Range<usize>,
}

impl Tile<'_> {
    fn operand<'a>(&'a self, place: Place, registers: &'a [&mut [f64]]) -> Operand<'a> {
        match place {
            Place::Uniform(index) => Operand::uniform(&self.uniforms[index]),
            Place::Input(index) => Operand::by_row(&self.inputs[index][self.rows.clone()]),
            Place::Register(index) => Operand::by_row(registers[index]),
        }
    }
}

/// For each node, the last one that uses it; `None` if the outputs do not need it.
fn last_uses(graph: &Graph, outputs: &[Id]) -> Vec<Option<Id>> {
    let mut last_use = vec![None; graph.nodes.len()];
    outputs.iter().for_each(|&output| last_use[output] = Some(Id::MAX));
    for (id, node) in graph.nodes.iter().enumerate().rev() {
        if last_use[id].is_some() {
            for &operand in node.operands() {
                last_use[operand].get_or_insert(id);
            }
        }
    }
    last_use
}
