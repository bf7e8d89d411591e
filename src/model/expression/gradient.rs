//! Exact derivatives by the chain rule in reverse, written into the formula's own graph.
//!
//! A node's adjoint is the derivative of the formula by that node. One walk from the last node to
//! the first gives those of all the coefficients, at a few times the cost of the value.

use super::graph::{Graph, Id, Node};
use super::operation::Operation::{self, *};

/// The node of the derivative of `value` by each of the coefficients.
pub fn gradient(graph: &mut Graph, value: Id, coefficients: usize) -> Vec<Id> {
    let mut varies = Vec::new();
    for node in &graph.nodes[..=value] {
        let is_step = matches!(node, Node::Apply(Less | AtMost | Equal | Unequal, _));
        let inherits = !is_step && node.operands().iter().any(|&operand| varies[operand]);
        varies.push(inherits || matches!(node, Node::Coefficient(_)));
    }

    let mut slopes = vec![graph.number(0.0); coefficients];
    let mut adjoints = vec![None; value + 1];
    adjoints[value] = Some(graph.number(1.0));
    for id in (0..=value).rev() {
        let (node, Some(adjoint)) = (graph.nodes[id], adjoints[id]) else { continue };
        if let Node::Coefficient(index) = node {
            slopes[index] = adjoint;
        }
        let Node::Apply(operation, operands) = node else { continue };
        let link = Link { operation, operands, result: id, first_varies: varies[operands[0]] };
        for (place, &operand) in node.operands().iter().enumerate() {
            let share = varies[operand].then(|| link.share(graph, adjoint, place)).flatten();
            adjoints[operand] = match (adjoints[operand], share) {
                (Some(earlier), Some(share)) => Some(graph.apply(Add, &[earlier, share])),
                (earlier, share) => earlier.or(share),
            };
        }
    }
    slopes
}

/// One operation, as a link of the chain.
struct Link {
    operation: Operation,
    operands: [Id; 3],
    result: Id,
    first_varies: bool,
}

impl Link {
    /// The part of the result's adjoint that goes to the operand at `place`.
    fn share(&self, graph: &mut Graph, adjoint: Id, place: usize) -> Option<Id> {
        let ([first, second, _], result) = (self.operands, self.result);
        let (zero, one, is_first) = (graph.number(0.0), graph.number(1.0), place == 0);
        let only_where = |graph: &mut Graph, condition, holds: bool| {
            let [yes, no] = if holds { [adjoint, zero] } else { [zero, adjoint] };
            Some(graph.apply(Where, &[condition, yes, no]))
        };
        let derivative = match self.operation {
            Less | AtMost | Equal | Unequal | Chain => return None,
            Where if is_first => return None,
            Where => return only_where(graph, first, place == 1),
            Min | Max => {
                // A tie goes to an operand that varies, so that a fit can leave it.
                let beats = if self.first_varies { AtMost } else { Less };
                let order = if self.operation == Min { [first, second] } else { [second, first] };
                let first_wins = graph.apply(beats, &order);
                return only_where(graph, first_wins, is_first);
            }
            Add => return Some(adjoint),
            Subtract if is_first => return Some(adjoint),
            Subtract => graph.number(-1.0),
            Multiply => self.operands[1 - place],
            Divide if is_first => graph.reciprocal(second),
            Divide => {
                let reciprocal = graph.reciprocal(second);
                let product = graph.apply(Multiply, &[result, reciprocal]);
                graph.negative(product)
            }
            Power if is_first => {
                let lowered = graph.apply(Subtract, &[second, one]);
                let power = graph.apply(Power, &[first, lowered]);
                graph.apply(Multiply, &[second, power])
            }
            Power => {
                let logarithm = graph.apply(Log, &[first]);
                graph.apply(Multiply, &[result, logarithm])
            }
            Abs => {
                let (is_negative, minus_one) =
                    (graph.apply(Less, &[first, zero]), graph.number(-1.0));
                graph.apply(Where, &[is_negative, minus_one, one])
            }
            Exp => result,
            Log => graph.reciprocal(first),
            Sqrt => {
                let doubled = graph.scaled(result, 2.0);
                graph.reciprocal(doubled)
            }
            Tanh => one_and_square(graph, Subtract, result),
            Sin => graph.apply(Cos, &[first]),
            Cos => {
                let sine = graph.apply(Sin, &[first]);
                graph.negative(sine)
            }
            Arcsin => {
                let rest = one_and_square(graph, Subtract, first);
                let root = graph.apply(Sqrt, &[rest]);
                graph.reciprocal(root)
            }
            Arctan => {
                let sum = one_and_square(graph, Add, first);
                graph.reciprocal(sum)
            }
        };
        Some(graph.apply(Chain, &[adjoint, derivative]))
    }
}

/// 1 + x², or 1 − x².
fn one_and_square(graph: &mut Graph, operation: Operation, x: Id) -> Id {
    let terms = [graph.number(1.0), graph.apply(Multiply, &[x, x])];
    graph.apply(operation, &terms)
}
