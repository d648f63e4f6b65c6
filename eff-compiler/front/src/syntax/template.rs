//! The string that `format` takes, whose grammar is that of Rust's `format!`.

use super::token::{continues_name, starts_name};

/// Rust's own limit on a width or a precision.
const MOST: usize = u16::MAX as usize;

/// `N` is a name.
pub enum Piece<N> {
    Text(String),
    Hole(Box<Hole<N>>),
}

/// `{value:fill side + # 0 width .precision style}`.
pub struct Hole<N> {
    pub value: Operand<N>,
    pub fill: char,
    /// `<`, `^` or `>`.
    pub side: Option<char>,
    pub has_plus: bool,
    pub has_base: bool,
    pub has_zeros: bool,
    pub width: Option<Operand<N>>,
    pub precision: Option<Operand<N>>,
    /// One of `? b o x X e E`.
    pub style: Option<char>,
}

pub enum Operand<N> {
    Variable(N),
    /// One of those after the string, from 0.
    Argument(usize),
    Number(usize),
}

pub struct Template<N> {
    pub pieces: Vec<Piece<N>>,
    pub arguments: usize,
}

#[derive(Clone)]
pub enum Flaw {
    Unopened,
    Unclosed,
    /// What stands in the braces, here and in the next two.
    NotAName(String),
    Specification(String),
    TooLarge(String),
    UnusedArgument(usize),
}

pub fn parse<N>(text: &str, name: &dyn Fn(&str) -> N) -> Result<Template<N>, Flaw> {
    let mut reader = Reader { rest: "", name, next: 0, used: Vec::new() };
    let (mut pieces, mut plain, mut rest) = (Vec::new(), String::new(), text);
    while let Some(at) = rest.find(['{', '}']) {
        let (brace, after) = rest[at..].split_at(1);
        plain += &rest[..at];
        if let Some(after) = after.strip_prefix(brace) {
            plain += brace;
            rest = after;
            continue;
        }
        if brace == "}" {
            return Err(Flaw::Unopened);
        }
        pieces.extend((!plain.is_empty()).then(|| Piece::Text(std::mem::take(&mut plain))));
        reader.rest = after;
        pieces.push(Piece::Hole(reader.hole()?.into()));
        rest = reader.rest;
    }
    plain += rest;
    pieces.extend((!plain.is_empty()).then_some(Piece::Text(plain)));
    reader.used.sort_unstable();
    reader.used.dedup();
    match (0..reader.used.len()).find(|&place| reader.used[place] != place) {
        Some(unused) => Err(Flaw::UnusedArgument(unused)),
        None => Ok(Template { pieces, arguments: reader.used.len() }),
    }
}

struct Reader<'t, N> {
    rest: &'t str,
    name: &'t dyn Fn(&str) -> N,
    /// The argument that `{}` means.
    next: usize,
    used: Vec<usize>,
}

impl<'t, N> Reader<'t, N> {
    /// What follows a `{`, up to and with its `}`.
    fn hole(&mut self) -> Result<Hole<N>, Flaw> {
        let inside = self.rest.split_once('}').ok_or(Flaw::Unclosed)?.0;
        let value = self.operand();
        self.rest = self.rest.trim_start();
        if self.one_of(":").is_none() && !self.rest.starts_with('}') {
            return Err(Flaw::NotAName(inside.into()));
        }
        let mut fill = ' ';
        if self.rest.chars().nth(1).is_some_and(|side| "<^>".contains(side)) && inside.contains(':')
        {
            let mut characters = self.rest.chars();
            fill = characters.next().unwrap_or(fill);
            self.rest = characters.as_str();
        }
        let side = self.one_of("<^>");
        let (has_plus, has_base) = (self.one_of("+-") == Some('+'), self.one_of("#").is_some());
        let has_zeros = !self.rest.starts_with("0$") && self.one_of("0").is_some();
        let width = self.count();
        let malformed = || Flaw::Specification(inside.into());
        let precision = match self.one_of(".") {
            Some(_) if self.one_of("*").is_some() => Some(self.next_argument()),
            Some(_) => Some(self.count().ok_or_else(malformed)?),
            None => None,
        };
        let style = self.one_of("?boxXeE");
        self.rest = self.rest.trim_start().strip_prefix('}').ok_or_else(malformed)?;
        if width.iter().chain(&precision).any(|it| matches!(*it, Operand::Number(n) if n > MOST)) {
            return Err(Flaw::TooLarge(inside.into()));
        }
        let value = match value {
            Some(value) => self.argument(value),
            None => self.next_argument(),
        };
        Ok(Hole { value, fill, side, has_plus, has_base, has_zeros, width, precision, style })
    }

    fn one_of(&mut self, characters: &str) -> Option<char> {
        let first = self.rest.chars().next().filter(|&first| characters.contains(first))?;
        self.rest = &self.rest[1..];
        Some(first)
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'t str {
        let word;
        (word, self.rest) =
            self.rest.split_at(self.rest.find(|it| !belongs(it)).unwrap_or(self.rest.len()));
        word
    }

    /// A name or a number.
    fn operand(&mut self) -> Option<Operand<N>> {
        if self.rest.starts_with(starts_name) {
            let name = self.take_while(|it| continues_name(it) || it == '\'');
            return Some(Operand::Variable((self.name)(name)));
        }
        let digits = self.take_while(|it| it.is_ascii_digit());
        (!digits.is_empty()).then(|| Operand::Number(digits.parse().unwrap_or(usize::MAX)))
    }

    /// A width or a precision: `5`, `1$` or `name$`.
    fn count(&mut self) -> Option<Operand<N>> {
        let start = self.rest;
        match self.operand()? {
            operand if self.one_of("$").is_some() => Some(self.argument(operand)),
            number @ Operand::Number(_) => Some(number),
            _ => {
                self.rest = start;
                None
            }
        }
    }

    /// Reads a number as the place of an argument.
    fn argument(&mut self, operand: Operand<N>) -> Operand<N> {
        let Operand::Number(place) = operand else { return operand };
        self.used.push(place);
        Operand::Argument(place)
    }

    fn next_argument(&mut self) -> Operand<N> {
        self.next += 1;
        self.argument(Operand::Number(self.next - 1))
    }
}
