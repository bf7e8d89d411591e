//! The functions that a formula may call.

use std::f64::consts::{FRAC_PI_2, LOG10_E, PI};

use super::error::Mistake;
use super::graph::{Graph, Id};
use super::operation::Operation;

#[derive(Clone, Copy)]
pub enum Function {
    Plain(Operation),
    /// An operation on two values, applied to any greater number of them too.
    Folded(Operation),
    /// Its argument times this number.
    Scaled(f64),
    Log10,
    Tan,
    Arccos,
    Clip,
}

pub const FUNCTIONS: [(&str, Function); 23] = [
    ("where", Function::Plain(Operation::Where)),
    ("min", Function::Folded(Operation::Min)),
    ("max", Function::Folded(Operation::Max)),
    ("minimum", Function::Folded(Operation::Min)),
    ("maximum", Function::Folded(Operation::Max)),
    ("clip", Function::Clip),
    ("abs", Function::Plain(Operation::Abs)),
    ("exp", Function::Plain(Operation::Exp)),
    ("log", Function::Plain(Operation::Log)),
    ("log10", Function::Log10),
    ("sqrt", Function::Plain(Operation::Sqrt)),
    ("tanh", Function::Plain(Operation::Tanh)),
    ("sin", Function::Plain(Operation::Sin)),
    ("cos", Function::Plain(Operation::Cos)),
    ("tan", Function::Tan),
    ("arcsin", Function::Plain(Operation::Arcsin)),
    ("arccos", Function::Arccos),
    ("arctan", Function::Plain(Operation::Arctan)),
    ("asin", Function::Plain(Operation::Arcsin)),
    ("acos", Function::Arccos),
    ("atan", Function::Plain(Operation::Arctan)),
    ("radians", Function::Scaled(PI / 180.0)),
    ("degrees", Function::Scaled(180.0 / PI)),
];

impl Function {
    pub fn named(name: &str) -> Option<Function> {
        FUNCTIONS.iter().find(|(known, _)| *known == name).map(|&(_, function)| function)
    }

    pub fn call(self, graph: &mut Graph, arguments: &[Id]) -> Result<Id, Mistake> {
        let (least, or_more) = match self {
            Function::Plain(operation) => (operation.operands(), false),
            Function::Folded(_) => (2, true),
            Function::Clip => (3, false),
            _ => (1, false),
        };
        let given = arguments.len();
        if given < least || (given > least && !or_more) {
            return Err(Mistake::WrongArguments { least, or_more, given });
        }
        let first = arguments[0];
        Ok(match self {
            Function::Plain(operation) => graph.apply(operation, arguments),
            Function::Folded(operation) => {
                arguments[1..].iter().fold(first, |all, &next| graph.apply(operation, &[all, next]))
            }
            Function::Scaled(factor) => graph.scaled(first, factor),
            Function::Log10 => {
                let natural = graph.apply(Operation::Log, arguments);
                graph.scaled(natural, LOG10_E)
            }
            Function::Tan => {
                let parts = [Operation::Sin, Operation::Cos].map(|op| graph.apply(op, arguments));
                graph.apply(Operation::Divide, &parts)
            }
            Function::Arccos => {
                let parts = [graph.number(FRAC_PI_2), graph.apply(Operation::Arcsin, arguments)];
                graph.apply(Operation::Subtract, &parts)
            }
            Function::Clip => {
                let raised = graph.apply(Operation::Max, &arguments[..2]);
                graph.apply(Operation::Min, &[raised, arguments[2]])
            }
        })
    }
}
