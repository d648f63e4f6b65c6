//! The tokens that both spellings share.

use std::fmt;

use base::source::Span;

#[derive(Clone)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
    /// Its column, if it is the first token on its line. Only hints and recovery read layout.
    pub indent: Option<u32>,
    pub mark: Mark,
    /// Those that stand just before it.
    pub attributes: Vec<Attribute>,
}

/// The hygiene of a name: those that a macro writes have another mark than its caller's.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Mark(pub u32);

impl Mark {
    /// That of whatever is no Rust identifier, such as an operator or a name in a file.
    pub const NONE: Self = Self(0);
}

#[derive(Clone)]
pub struct Attribute {
    pub kind: AttributeKind,
    pub span: Span,
}

#[derive(Clone)]
pub enum AttributeKind {
    /// A line of a `///` comment.
    Doc(String),
    /// Whether the condition holds.
    Cfg(bool),
    /// Any other, which is left to rustc.
    Rust,
}

/// Where a file is, and what messages and compiled programs call it.
#[derive(Clone, PartialEq)]
pub struct FilePath {
    pub real: String,
    pub shown: String,
}

pub enum BadNumber {
    TooLarge,
    Malformed,
}

/// A `$name` in a file means what it would at the `#use`, and so takes the mark of that path.
pub fn inherit(tokens: &mut [Token], mark: Mark) {
    for token in tokens {
        if let TokenKind::Input(_) | TokenKind::String(_) = token.kind {
            token.mark = mark;
        }
    }
}

impl Token {
    /// A token without hygiene or attributes.
    pub fn plain(kind: TokenKind, span: Span, indent: Option<u32>) -> Self {
        Self { kind, span, indent, mark: Mark::NONE, attributes: Vec::new() }
    }
}

#[derive(Clone, PartialEq)]
pub enum TokenKind {
    Symbol(Symbol),
    Name(String),
    /// A name that starts with a capital.
    Label(String),
    TypeVariable(String),
    /// An operator that is no [`Symbol`].
    Operator(String),
    Integer(u64),
    Float(f64),
    Char(char),
    String(String),
    /// `$name`.
    Input(String),
    /// `%name`, in the prelude.
    Primitive(String),
    /// The braces after `rust`, with the names in them that may be variables.
    Rust(Vec<String>),
    /// What `concat!` and `env!` make after `#use`.
    Path(FilePath),
    /// What the lexer has reported an error about.
    Invalid,
    End,
}

macro_rules! symbols {
    ($($variant:ident $text:literal)*) => {
        /// A keyword, or punctuation that the grammar names.
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Symbol {
            $($variant,)*
        }

        impl Symbol {
            pub fn from_text(text: &str) -> Option<Self> {
                match text {
                    $($text => Some(Self::$variant),)*
                    _ => None,
                }
            }

            pub fn text(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }
        }
    };
}

symbols! {
    OpenParen "(" CloseParen ")" OpenBracket "[" CloseBracket "]" OpenBrace "{" CloseBrace "}"
    Comma "," Semicolon ";" DoubleSemicolon ";;" Colon ":" Cons "::" Assign ":=" Hash "#" Dot "."
    Equal "=" Bar "|" Arrow "->" DoubleArrow "=>" Star "*" Minus "-" At "@" Caret "^" Bang "!"
    Tilde "~" Underscore "_" Use "#use"

    And "and" As "as" Begin "begin" Do "do" Done "done" Downto "downto" Effect "effect"
    Else "else" End "end" False "false" Finally "finally" For "for" Fun "fun" Function "function"
    Handle "handle" Handler "handler" If "if" In "in" Let "let" Match "match" Mod "mod" New "new"
    Of "of" Operation "operation" Rec "rec" Then "then" To "to" True "true" Type "type" Val "val"
    While "while" With "with"
}

impl Symbol {
    pub fn is_keyword(self) -> bool {
        self.text().starts_with(char::is_alphabetic)
    }
}

impl TokenKind {
    pub fn word(text: &str) -> Self {
        match Symbol::from_text(text) {
            Some(symbol) => Self::Symbol(symbol),
            None if text.starts_with(char::is_uppercase) => Self::Label(text.into()),
            None => Self::Name(text.into()),
        }
    }

    /// The first token of some adjacent punctuation, with its length. The rule is OCaml's.
    pub fn punctuation(text: &str) -> Option<(Self, usize)> {
        let length = match text.as_bytes() {
            [b';', b';', b';', ..] => 1,
            [b':', b':' | b'=', ..] | [b';', b';', ..] => 2,
            [b':' | b';' | b'.' | b',' | b'#' | b'(' | b')' | b'[' | b']' | b'{' | b'}', ..] => 1,
            bytes => (0..bytes.len()).take_while(|&at| continues_operator(text, at)).count(),
        };
        let text = &text[..length];
        let kind =
            Symbol::from_text(text).map_or_else(|| Self::Operator(text.into()), Self::Symbol);
        (length > 0).then_some((kind, length))
    }

    /// The number that `text` spells.
    pub fn number(text: &str) -> Result<Self, BadNumber> {
        let plain = text.replace('_', "");
        let (radix, digits) = match plain.as_bytes() {
            [b'0', b'x' | b'X', _, ..] => (16, &plain[2..]),
            [b'0', b'o' | b'O', _, ..] => (8, &plain[2..]),
            [b'0', b'b' | b'B', _, ..] => (2, &plain[2..]),
            _ => (10, &plain[..]),
        };
        if digits.chars().all(|digit| digit.is_digit(radix)) {
            return u64::from_str_radix(digits, radix)
                .map(Self::Integer)
                .map_err(|_| BadNumber::TooLarge);
        }
        match plain.parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(Self::Float(number)),
            Ok(_) => Err(BadNumber::TooLarge),
            Err(_) => Err(BadNumber::Malformed),
        }
    }
}

fn continues_operator(text: &str, at: usize) -> bool {
    match text.as_bytes()[at] {
        b'$' => !text[at + 1..].starts_with(starts_name),
        byte => b"!%&*+-./:<=>?@^|~".contains(&byte),
    }
}

pub fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

pub fn continues_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

impl fmt::Display for TokenKind {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Symbol(symbol) => write!(out, "`{}`", symbol.text()),
            Self::Name(text) | Self::Label(text) | Self::Operator(text) => write!(out, "`{text}`"),
            Self::TypeVariable(name) => write!(out, "`'{name}`"),
            Self::Integer(number) => write!(out, "`{number}`"),
            Self::Float(number) => write!(out, "`{number:?}`"),
            Self::Char(character) => write!(out, "`{character:?}`"),
            Self::String(_) => out.write_str("a string"),
            Self::Input(name) => write!(out, "`${name}`"),
            Self::Primitive(name) => write!(out, "`%{name}`"),
            Self::Rust(_) => out.write_str("a Rust block"),
            Self::Path(_) => out.write_str("a path"),
            Self::Invalid => out.write_str("an error"),
            Self::End => out.write_str("the end of the program"),
        }
    }
}
