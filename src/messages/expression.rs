//! Words for the mistakes in a formula, with the place of each and the nearest name.

use std::fmt::{Display, Formatter, Result};
use std::ops::Range;

use crate::model::expression::{
    ExpressionError, FUNCTIONS, LONGEST_NAME, MOST_CHARACTERS, MOST_COEFFICIENTS, MOST_NESTING,
    Mistake,
};

/// Characters shown on each side of a mistake.
const CONTEXT: usize = 36;
const MOST_NAMES_SHOWN: usize = 20;
/// What papers and other languages write, for the names that no spelling would lead to.
const CUSTOMARY: [(&str, &str); 10] = [
    ("kt", "clearness_index"),
    ("kc", "clear_sky_index"),
    ("ast", "solar_time"),
    ("psi", "persistence"),
    ("rh", "relative_humidity"),
    ("temperature", "temp_air"),
    ("ln", "log"),
    ("if", "where"),
    ("ifelse", "where"),
    ("deg2rad", "radians"),
];

impl Display for ExpressionError {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Empty => {
                write!(f, "The formula is empty. Write one such as 'a + b*clearness_index'.")
            }
            Self::TooLong { characters } => write!(
                f,
                "The formula is too long: it has {characters} characters, and the limit is \
                 {MOST_CHARACTERS}. Give repeated parts a name, as in 'k = clearness_index; a*k'."
            ),
            Self::Mistake { text, at, mistake } => {
                let characters: Vec<char> = text.chars().collect();
                let found: String = characters[at.clone()].iter().take(LONGEST_NAME).collect();
                write!(f, "At position {} of the formula: ", at.start + 1)?;
                explain(f, mistake, &found)?;
                point(f, &characters, at)
            }
            Self::BadName { name } => write!(
                f,
                "{name:?} cannot name a model. Give from 1 to {LONGEST_NAME} characters on one \
                 line, with no colon."
            ),
            Self::UnknownKind { kind } => {
                write!(f, "The kind of a formula is 'separation' or 'shadowband', not {kind:?}.")
            }
            Self::TooManyCoefficients { count } => {
                write!(
                    f,
                    "The formula has {count} coefficients, and the limit is {MOST_COEFFICIENTS}."
                )
            }
            Self::ReservedCoefficient { name } => {
                write!(f, "'{name}' names a part of a site adaptation. Rename that coefficient.")
            }
            Self::UnusedCoefficient { name, others } => write!(
                f,
                "The coefficient '{name}' does not appear in the formula.{} Use it, or leave it out.",
                suggestion(name, others.iter().map(String::as_str).collect())
            ),
            Self::BoundsOfUnknown { name, coefficients } => write!(
                f,
                "There are bounds for '{name}', which is not a coefficient.{} The coefficients \
                 are: {}.",
                suggestion(name, coefficients.iter().map(String::as_str).collect()),
                listed(coefficients)
            ),
            Self::BoundsNotRising { name } => write!(
                f,
                "The bounds of '{name}' must be two numbers, the first below the second. To hold a \
                 coefficient at one value, pass fixed= to the fit."
            ),
        }
    }
}

fn explain(f: &mut Formatter, mistake: &Mistake, found: &str) -> Result {
    match mistake {
        Mistake::StrayCharacter => {
            let cure = match found {
                "." => "Write a function without its module, as exp(x) for np.exp(x).",
                "[" | "]" | "{" | "}" => "Use round brackets.",
                "'" | "\"" => "Put a column's name between backticks, as in `Air temperature`.",
                _ => "The operators are + - * / **, the comparisons, and, or and not.",
            };
            write!(f, "the character '{}' has no meaning here. {cure}", found.escape_debug())
        }
        Mistake::BadNumber => write!(f, "'{found}' is not a finite number."),
        Mistake::UnclosedQuote => write!(f, "a name and a closing backtick must follow this one."),
        Mistake::UnclosedBracket => write!(f, "this bracket is never closed. Add a ')'."),
        Mistake::UnopenedBracket => {
            write!(f, "this bracket closes nothing. Remove it, or add a '('.")
        }
        Mistake::ExpectedValue if found.is_empty() => {
            write!(f, "it ends too soon. A number, a name or a '(' must follow.")
        }
        Mistake::ExpectedValue => {
            write!(f, "a number, a name or a '(' must come before '{found}'.")
        }
        Mistake::ExpectedOperator => match found {
            "=" => write!(f, "'=' does not belong here. Compare with '=='."),
            ";" => write!(f, "';' only ends a definition, as in 'k = clearness_index; a*k'."),
            "," => write!(f, "a comma only parts a function's arguments. Write decimals as 0.5."),
            "if" => write!(f, "'if' is not a part of formulas. Write where(condition, yes, no)."),
            _ => write!(f, "an operator such as '*' is missing before '{found}'."),
        },
        Mistake::TooDeep => write!(
            f,
            "it is nested too deeply, past the limit of {MOST_NESTING} levels. Give the inner \
             parts a name, as in 'k = clearness_index; a*k'."
        ),
        Mistake::UnknownFunction => {
            let names = FUNCTIONS.map(|(name, _)| name);
            let (hint, all) = (suggestion(found, names.to_vec()), names.join(", "));
            write!(
                f,
                "'{found}' is not a function.{hint} To multiply, write '*'. The functions are: {all}."
            )
        }
        Mistake::UncalledFunction => write!(
            f,
            "'{found}' is a function. Write {found}(...), or `{found}` for a column of that name."
        ),
        Mistake::WrongArguments { least, or_more, given } => {
            let (more, plural) = (if *or_more { " or more" } else { "" }, *least > 1);
            let arguments = if plural { "arguments" } else { "argument" };
            write!(f, "{found} takes {least}{more} {arguments}, not {given}.")
        }
        Mistake::Redefined => write!(f, "'{found}' already has a meaning. Define another name."),
        Mistake::UnusedDefinition => write!(f, "'{found}' is defined but never used."),
        Mistake::EndsInDefinition => {
            write!(f, "a formula ends with its value, not with a definition. Remove '{found} ='.")
        }
        Mistake::UnlistedName { known } => write!(
            f,
            "'{found}' is not among its coefficients or columns, nor a predictor of this release.{}",
            suggestion(found, known.iter().map(String::as_str).collect())
        ),
        Mistake::AbsentColumn { columns, known } => write!(
            f,
            "'{found}' is not a coefficient, a predictor or a column of the data.{} The data \
             have: {}. Add the column, or give a coefficient its starting value.",
            suggestion(found, columns.iter().chain(known).map(String::as_str).collect()),
            listed(columns)
        ),
    }
}

/// Two more lines: the text around a mistake, and marks under it.
fn point(f: &mut Formatter, characters: &[char], at: &Range<usize>) -> Result {
    let marked = at.len().clamp(1, CONTEXT);
    let shown = at.start.saturating_sub(CONTEXT)..characters.len().min(at.start + marked + CONTEXT);
    let printable = |&c: &char| if c.is_control() || c.is_whitespace() { ' ' } else { c };
    let line: String = characters[shown.clone()].iter().map(printable).collect();
    let before = if shown.start > 0 { "..." } else { "" };
    let after = if shown.end < characters.len() { "..." } else { "" };
    let indent = " ".repeat(before.len() + at.start - shown.start);
    write!(f, "\n    {before}{line}{after}\n    {indent}{}", "^".repeat(marked))
}

fn listed(names: &[String]) -> String {
    match names.split_at(names.len().min(MOST_NAMES_SHOWN)) {
        ([], _) => "none".into(),
        (shown, []) => shown.join(", "),
        (shown, rest) => format!("{} and {} more", shown.join(", "), rest.len()),
    }
}

/// A sentence that offers the nearest of `known`, if any is near.
fn suggestion(given: &str, known: Vec<&str>) -> String {
    let given = given.to_lowercase();
    let distance = |name: &&str| {
        let name = name.to_lowercase();
        let edits = edit_distance(&given, &name);
        if edits <= given.len().max(name.len()).min(LONGEST_NAME) / 3 {
            Some(edits)
        } else if CUSTOMARY.contains(&(&given, &name)) {
            Some(0)
        } else {
            let shares_a_word = given.len().min(name.len()) >= 3;
            (shares_a_word && (name.contains(&given) || given.contains(&name))).then_some(edits)
        }
    };
    let short = known.iter().filter(|name| name.len() <= LONGEST_NAME);
    let near = short.filter_map(|name| Some((distance(name)?, name)));
    near.min_by_key(|&(edits, _)| edits)
        .map_or(String::new(), |(_, name)| format!(" Did you mean '{name}'?"))
}

/// The fewest bytes to add, drop, change or swap with a neighbour, to turn one name into the other.
fn edit_distance(from: &str, to: &str) -> usize {
    let [from, to] = [from, to].map(|name| &name.as_bytes()[..name.len().min(LONGEST_NAME)]);
    let mut edits = vec![vec![0; to.len() + 1]; from.len() + 1];
    for i in 0..=from.len() {
        for j in 0..=to.len() {
            if i == 0 || j == 0 {
                edits[i][j] = i + j;
                continue;
            }
            let changed = edits[i - 1][j - 1] + usize::from(from[i - 1] != to[j - 1]);
            edits[i][j] = changed.min(edits[i - 1][j] + 1).min(edits[i][j - 1] + 1);
            if i > 1 && j > 1 && [from[i - 1], from[i - 2]] == [to[j - 2], to[j - 1]] {
                edits[i][j] = edits[i][j].min(edits[i - 2][j - 2] + 1);
            }
        }
    }
    edits[from.len()][to.len()]
}
