//! From the text of a formula to its numbers, names and symbols.

use std::ops::Range;

use super::error::{Located, Mistake};

/// Each spelling of a symbol, and what it means. Longer ones come before those that they start with.
const SYMBOLS: [(&str, &str); 20] = [
    ("**", "**"),
    ("<=", "<="),
    (">=", ">="),
    ("==", "=="),
    ("!=", "!="),
    ("^", "**"),
    ("&", "and"),
    ("|", "or"),
    ("~", "not"),
    ("+", "+"),
    ("-", "-"),
    ("*", "*"),
    ("/", "/"),
    ("<", "<"),
    (">", ">"),
    ("(", "("),
    (")", ")"),
    (",", ","),
    ("=", "="),
    (";", ";"),
];
const KEYWORDS: [&str; 3] = ["and", "or", "not"];
const QUOTE: char = '`';

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Number(f64),
    Name(String),
    /// A name between backticks, which may hold any other character.
    Quoted(String),
    Symbol(&'static str),
    End,
}

/// Each token with the characters that it spans. The last is [`Token::End`].
pub fn tokens(text: &str) -> Result<Vec<(Token, Range<usize>)>, Located> {
    let characters: Vec<char> = text.chars().collect();
    let (mut tokens, mut start) = (Vec::new(), 0);
    while start < characters.len() {
        if characters[start].is_whitespace() {
            start += 1;
            continue;
        }
        let (token, length) = first_token(&characters[start..]);
        let span = start..start + length;
        tokens.push((token.map_err(|mistake| (mistake, span.clone()))?, span));
        start += length;
    }
    let end = tokens.last().map_or(0, |(_, span)| span.end);
    tokens.push((Token::End, end..end));
    Ok(tokens)
}

/// The token that `rest` starts with, and its length.
fn first_token(rest: &[char]) -> (Result<Token, Mistake>, usize) {
    let text = |span: Range<usize>| rest[span].iter().collect::<String>();
    let digit_at = |place: usize| rest.get(place).is_some_and(char::is_ascii_digit);
    if digit_at(0) || (rest[0] == '.' && digit_at(1)) {
        let length = number_length(rest);
        let number = text(0..length).parse().ok().filter(|number: &f64| number.is_finite());
        return (number.map(Token::Number).ok_or(Mistake::BadNumber), length);
    }
    if rest[0].is_alphabetic() || rest[0] == '_' {
        let length = run(rest, |c| c.is_alphabetic() || c.is_ascii_digit() || c == '_');
        let name = text(0..length);
        let keyword = KEYWORDS.into_iter().find(|keyword| *keyword == name);
        return (Ok(keyword.map_or(Token::Name(name), Token::Symbol)), length);
    }
    if rest[0] == QUOTE {
        let end = 1 + run(&rest[1..], |c| c != QUOTE && !c.is_control());
        return match rest.get(end) {
            Some(&QUOTE) if end > 1 => (Ok(Token::Quoted(text(1..end))), end + 1),
            _ => (Err(Mistake::UnclosedQuote), 1),
        };
    }
    let ahead = text(0..rest.len().min(2));
    match SYMBOLS.into_iter().find(|(spelling, _)| ahead.starts_with(spelling)) {
        Some((spelling, meaning)) => (Ok(Token::Symbol(meaning)), spelling.len()),
        None => (Err(Mistake::StrayCharacter), 1),
    }
}

fn number_length(rest: &[char]) -> usize {
    let mantissa = run(rest, |c| c.is_ascii_digit() || c == '.');
    let mark = match rest[mantissa..] {
        ['e' | 'E', '+' | '-', digit, ..] if digit.is_ascii_digit() => 2,
        ['e' | 'E', digit, ..] if digit.is_ascii_digit() => 1,
        _ => return mantissa,
    };
    mantissa + mark + run(&rest[mantissa + mark..], |c| c.is_ascii_digit())
}

/// How many of the first characters pass the test.
fn run(characters: &[char], passes: fn(char) -> bool) -> usize {
    characters.iter().take_while(|&&character| passes(character)).count()
}
