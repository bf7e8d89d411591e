//! From tokens to a graph, by recursive descent. `docs/reference/formulas.md` gives the grammar.

use std::f64::consts::PI;
use std::ops::Range;

use super::error::{Located, Mistake};
use super::functions::Function;
use super::graph::{Graph, Id, Node};
use super::operation::Operation;
use super::tokens::{Token, tokens};

/// Brackets, calls, signs and powers within each other. It bounds the depth of the stack.
pub const MOST_NESTING: usize = 64;

/// A name that stands for a predictor or a column, and where it first stands.
pub struct Variable {
    pub name: String,
    pub at: Range<usize>,
}

pub struct Parsed {
    pub graph: Graph,
    pub value: Id,
    /// In the order of [`Node::Variable`].
    pub variables: Vec<Variable>,
}

struct Definition {
    name: String,
    at: Range<usize>,
    value: Id,
    is_used: bool,
}

struct Parser<'a> {
    tokens: Vec<(Token, Range<usize>)>,
    next: usize,
    depth: usize,
    coefficients: &'a [String],
    definitions: Vec<Definition>,
    variables: Vec<Variable>,
    graph: Graph,
}

type Outcome = Result<Id, Located>;

pub fn parse(text: &str, coefficients: &[String]) -> Result<Parsed, Located> {
    let mut parser = Parser {
        tokens: tokens(text)?,
        next: 0,
        depth: 0,
        coefficients,
        definitions: Vec::new(),
        variables: Vec::new(),
        graph: Graph::default(),
    };
    let value = parser.formula()?;
    Ok(Parsed { graph: parser.graph, value, variables: parser.variables })
}

impl Parser<'_> {
    fn peek(&self) -> &Token {
        &self.tokens[self.next].0
    }

    fn here(&self) -> Range<usize> {
        self.tokens[self.next].1.clone()
    }

    /// Moves past the next token if it is one of these symbols.
    fn take(&mut self, symbols: &[&str]) -> Option<&'static str> {
        let &Token::Symbol(symbol) = self.peek() else { return None };
        let is_wanted = symbols.contains(&symbol);
        self.next += usize::from(is_wanted);
        is_wanted.then_some(symbol)
    }

    fn nested(&mut self, part: fn(&mut Self) -> Outcome) -> Outcome {
        if self.depth == MOST_NESTING {
            return Err((Mistake::TooDeep, self.here()));
        }
        self.depth += 1;
        let value = part(self);
        self.depth -= 1;
        value
    }

    /// The mistake of a token that follows a whole value, and does not belong there.
    fn unexpected(&self) -> Located {
        let is_bracket = *self.peek() == Token::Symbol(")");
        (if is_bracket { Mistake::UnopenedBracket } else { Mistake::ExpectedOperator }, self.here())
    }

    fn formula(&mut self) -> Outcome {
        while let [(Token::Name(name), at), (Token::Symbol("="), _), ..] = &self.tokens[self.next..]
        {
            self.definition(name.clone(), at.clone())?;
        }
        let value = self.either()?;
        if *self.peek() != Token::End {
            return Err(self.unexpected());
        }
        match self.definitions.iter().find(|definition| !definition.is_used) {
            Some(unused) => Err((Mistake::UnusedDefinition, unused.at.clone())),
            None => Ok(value),
        }
    }

    fn definition(&mut self, name: String, at: Range<usize>) -> Result<(), Located> {
        self.next += 2;
        let value = self.either()?;
        let is_closed = self.take(&[";"]).is_some();
        if *self.peek() == Token::End {
            return Err((Mistake::EndsInDefinition, at));
        }
        if !is_closed {
            return Err(self.unexpected());
        }
        if self.coefficients.contains(&name)
            || self.definitions.iter().any(|earlier| earlier.name == name)
            || self.variables.iter().any(|earlier| earlier.name == name)
        {
            return Err((Mistake::Redefined, at));
        }
        self.definitions.push(Definition { name, at, value, is_used: false });
        Ok(())
    }

    /// Operands joined from the left by any of these symbols.
    fn joined(&mut self, symbols: &[&str], operand: fn(&mut Self) -> Outcome) -> Outcome {
        let mut left = operand(self)?;
        while let Some(symbol) = self.take(symbols) {
            let right = operand(self)?;
            left = self.graph.infix(left, symbol, right);
        }
        Ok(left)
    }

    fn either(&mut self) -> Outcome {
        self.joined(&["or"], Self::both)
    }

    fn both(&mut self) -> Outcome {
        self.joined(&["and"], Self::negation)
    }

    fn negation(&mut self) -> Outcome {
        if self.take(&["not"]).is_none() {
            return self.comparison();
        }
        let (denied, zero) = (self.nested(Self::negation)?, self.graph.number(0.0));
        Ok(self.graph.apply(Operation::Equal, &[denied, zero]))
    }

    /// As in Python, `a < b < c` means that both comparisons hold.
    fn comparison(&mut self) -> Outcome {
        let (mut left, mut all) = (self.sum()?, None);
        while let Some(symbol) = self.take(&["<", "<=", ">", ">=", "==", "!="]) {
            let right = self.sum()?;
            let holds = self.graph.infix(left, symbol, right);
            all = Some(all.map_or(holds, |earlier| self.graph.infix(earlier, "*", holds)));
            left = right;
        }
        Ok(all.unwrap_or(left))
    }

    fn sum(&mut self) -> Outcome {
        self.joined(&["+", "-"], Self::product)
    }

    fn product(&mut self) -> Outcome {
        self.joined(&["*", "/"], Self::signed)
    }

    fn signed(&mut self) -> Outcome {
        let Some(sign) = self.take(&["+", "-"]) else { return self.power() };
        let value = self.nested(Self::signed)?;
        Ok(if sign == "-" { self.graph.negative(value) } else { value })
    }

    fn power(&mut self) -> Outcome {
        let base = self.atom()?;
        if self.take(&["**"]).is_none() {
            return Ok(base);
        }
        let exponent = self.nested(Self::signed)?;
        Ok(self.graph.power(base, exponent))
    }

    fn atom(&mut self) -> Outcome {
        let (token, at) = self.tokens[self.next].clone();
        self.next += usize::from(token != Token::End);
        match token {
            Token::Number(number) => Ok(self.graph.number(number)),
            Token::Name(name) if *self.peek() == Token::Symbol("(") => self.call(&name, at),
            Token::Name(name) => match self.declared(&name) {
                Some(value) => Ok(value),
                None if name == "pi" => Ok(self.graph.number(PI)),
                None if Function::named(&name).is_some() => Err((Mistake::UncalledFunction, at)),
                None => Ok(self.variable(name, at)),
            },
            Token::Quoted(name) => {
                Ok(self.declared(&name).unwrap_or_else(|| self.variable(name, at)))
            }
            Token::Symbol("(") => {
                let value = self.nested(Self::either)?;
                self.close(at).map(|()| value)
            }
            _ => Err((Mistake::ExpectedValue, at)),
        }
    }

    fn close(&mut self, opened_at: Range<usize>) -> Result<(), Located> {
        match self.take(&[")"]) {
            Some(_) => Ok(()),
            None if matches!(self.peek(), Token::End | Token::Symbol(";")) => {
                Err((Mistake::UnclosedBracket, opened_at))
            }
            None => Err(self.unexpected()),
        }
    }

    fn call(&mut self, name: &str, at: Range<usize>) -> Outcome {
        let Some(function) = Function::named(name) else {
            return Err((Mistake::UnknownFunction, at));
        };
        let (opened_at, mut arguments) = (self.here(), Vec::new());
        self.next += 1;
        if *self.peek() != Token::Symbol(")") {
            arguments.push(self.nested(Self::either)?);
            while self.take(&[","]).is_some() {
                arguments.push(self.nested(Self::either)?);
            }
        }
        self.close(opened_at)?;
        function.call(&mut self.graph, &arguments).map_err(|mistake| (mistake, at))
    }

    /// The coefficient or the definition of this name.
    fn declared(&mut self, name: &str) -> Option<Id> {
        if let Some(index) = self.coefficients.iter().position(|known| known == name) {
            return Some(self.graph.add(Node::Coefficient(index)));
        }
        let definition = self.definitions.iter_mut().find(|known| known.name == name)?;
        definition.is_used = true;
        Some(definition.value)
    }

    fn variable(&mut self, name: String, at: Range<usize>) -> Id {
        let known = self.variables.iter().position(|known| known.name == name);
        let index = known.unwrap_or_else(|| {
            self.variables.push(Variable { name, at });
            self.variables.len() - 1
        });
        self.graph.add(Node::Variable(index))
    }
}
