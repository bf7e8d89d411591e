//! A formula as a list of nodes, each made of earlier ones. Equal nodes are stored once.

use std::collections::HashMap;

use super::operation::Operation;

/// Whole powers up to this one are multiplied out.
const LARGEST_WHOLE_POWER: f64 = 64.0;

/// A node's place in its graph.
pub type Id = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    /// The bits of an `f64`.
    Number(u64),
    Coefficient(usize),
    Variable(usize),
    /// An operation with fewer than three operands repeats its last.
    Apply(Operation, [Id; 3]),
}

impl Node {
    pub fn operands(&self) -> &[Id] {
        match self {
            Node::Apply(operation, operands) => &operands[..operation.operands()],
            _ => &[],
        }
    }
}

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    ids: HashMap<Node, Id>,
}

impl Graph {
    pub fn add(&mut self, node: Node) -> Id {
        *self.ids.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    pub fn has(&self, node: Node) -> bool {
        self.ids.contains_key(&node)
    }

    pub fn number(&mut self, value: f64) -> Id {
        self.add(Node::Number(value.to_bits()))
    }

    fn as_number(&self, id: Id) -> Option<f64> {
        if let Node::Number(bits) = self.nodes[id] { Some(f64::from_bits(bits)) } else { None }
    }

    pub fn apply(&mut self, operation: Operation, operands: &[Id]) -> Id {
        let padded = [0, 1, 2].map(|place: usize| operands[place.min(operands.len() - 1)]);
        self.add(Node::Apply(operation, padded))
    }

    pub fn scaled(&mut self, value: Id, factor: f64) -> Id {
        let factor = self.number(factor);
        self.apply(Operation::Multiply, &[value, factor])
    }

    /// A negative number stays a number, so that `x**-2` is seen to be a whole power.
    pub fn negative(&mut self, value: Id) -> Id {
        match self.as_number(value) {
            Some(number) => self.number(-number),
            None => self.scaled(value, -1.0),
        }
    }

    pub fn reciprocal(&mut self, value: Id) -> Id {
        let one = self.number(1.0);
        self.apply(Operation::Divide, &[one, value])
    }

    /// Conditions are 1 where they hold and 0 elsewhere; any number but 0 counts as holding.
    pub fn infix(&mut self, left: Id, symbol: &str, right: Id) -> Id {
        let (operation, operands) = match symbol {
            "+" => (Operation::Add, [left, right]),
            "-" => (Operation::Subtract, [left, right]),
            "*" => (Operation::Multiply, [left, right]),
            "/" => (Operation::Divide, [left, right]),
            "<" => (Operation::Less, [left, right]),
            ">" => (Operation::Less, [right, left]),
            "<=" => (Operation::AtMost, [left, right]),
            ">=" => (Operation::AtMost, [right, left]),
            "==" => (Operation::Equal, [left, right]),
            "!=" => (Operation::Unequal, [left, right]),
            "and" => (Operation::Min, [self.truth(left), self.truth(right)]),
            "or" => (Operation::Max, [self.truth(left), self.truth(right)]),
            _ => unreachable!("the parser joins values by no other symbol"),
        };
        self.apply(operation, &operands)
    }

    fn truth(&mut self, value: Id) -> Id {
        let zero = self.number(0.0);
        self.apply(Operation::Unequal, &[value, zero])
    }

    pub fn power(&mut self, base: Id, exponent: Id) -> Id {
        match self.as_number(exponent) {
            Some(0.5) => self.apply(Operation::Sqrt, &[base]),
            Some(whole) if whole.fract() == 0.0 && whole.abs() <= LARGEST_WHOLE_POWER => {
                let product = self.multiplied(base, whole.abs() as u32);
                if whole < 0.0 { self.reciprocal(product) } else { product }
            }
            _ => self.apply(Operation::Power, &[base, exponent]),
        }
    }

    fn multiplied(&mut self, base: Id, times: u32) -> Id {
        match times {
            0 => self.number(1.0),
            1 => base,
            _ => {
                let halves = [times / 2, times - times / 2].map(|part| self.multiplied(base, part));
                self.apply(Operation::Multiply, &halves)
            }
        }
    }
}
