//! What can be wrong with a program's files, tokens and grammar, and the words for it.

use std::io::ErrorKind;

use base::diagnostic::{Diagnostic, Lint};
use base::limits;
use base::source::Span;

use super::decode::Encoding;
use super::habits::{self, Wanted};
use super::token::{BadNumber, Symbol, Token, TokenKind};

pub enum SyntaxError<'a> {
    Unreadable {
        file: &'a str,
        cause: ErrorKind,
        starts_at_crate: bool,
    },
    Undecodable {
        file: &'a str,
        cause: Encoding,
    },
    /// The files that use one another, from the one that is used again.
    Cycle(Vec<&'a str>),
    ChainTooLong,
    /// The file that passes the limit.
    TooManyBytes(&'a str),

    Stray(char),
    UnclosedComment,
    UnclosedString,
    UnclosedBlock,
    UnknownEscape,
    StringSuffix,
    Character,
    Number(&'a str, BadNumber),
    TooManyTokens,

    Expected(Expected<'a>),
    SeparatorBefore,
    SeparatorAfter,
    PublicTerm,
    ExportOutsideModule,
    Mutable,
    OperationInFunction,
    MisplacedCondition,
    MisplacedAttribute,
    NothingLeft,
    UnknownWarning(&'a str),
    TooDeep,
    /// The number of parts.
    TooWide(usize),
}

/// A token that the grammar does not allow.
pub struct Expected<'a> {
    pub wanted: Wanted,
    pub found: &'a TokenKind,
    /// The tokens of the phrase so far.
    pub before: &'a [Token],
    /// The token that opened what is not closed.
    pub opening: Option<&'a Token>,
    pub hint: Option<Hint<'a>>,
}

/// What the parser knows of a place that the tokens alone do not show.
#[derive(Clone, Copy)]
pub enum Hint<'a> {
    MayBeName,
    MayBeArgument,
    MayBeHandler,
    /// As in `Vec::new ()`.
    RustFunction,
    CaseLacksContinuation,
    PayloadLacksOf(&'a str),
    OperationLacksParameter,
    UnitAsType,
    PairAsType,
    LabelAsType,
    BlockAsType,
}

impl SyntaxError<'_> {
    pub fn at(self, span: Span) -> Diagnostic {
        let error = |message: &str| Diagnostic::error(span, message);
        let separator = "a term at the top level is set off from the other phrases by `;;`";
        match self {
            Self::Unreadable { file, cause, starts_at_crate } => {
                let cause = match cause {
                    ErrorKind::NotFound => "there is no such file".into(),
                    ErrorKind::IsADirectory => "it is a directory".into(),
                    other => other.to_string(),
                };
                let error = error(&format!("cannot read `{file}`: {cause}"));
                match starts_at_crate {
                    true => error.help("the path starts at the crate's `Cargo.toml`"),
                    false => error,
                }
            }
            Self::Undecodable { file, cause } => {
                error(&format!("cannot read `{file}`: {}", encoding(cause)))
                    .help("save the file as UTF-8")
            }
            Self::Cycle(files) => error(&format!(
                "`#use` goes round in a cycle: {} uses {}",
                files.join(" uses "),
                files[0]
            )),
            Self::ChainTooLong => error(&format!(
                "this chain of `#use` is over the limit of {} files",
                limits::USE_DEPTH
            )),
            Self::TooManyBytes(file) => error(&format!(
                "`{file}` takes the program over the limit of {} MiB",
                limits::BYTES >> 20
            )),

            Self::Stray(character) => stray(character, span),
            Self::UnclosedComment => {
                error("this comment is never closed").help("end it with `*)`; comments nest")
            }
            Self::UnclosedString => error("this string is never closed"),
            Self::UnclosedBlock => error(&format!(
                "this Rust block is never closed, or is nested over the limit of {} levels",
                limits::NESTING
            )),
            Self::UnknownEscape => error("unknown escape in a string")
                .help(r#"write `\\` for a backslash; see also `\n`, `\t`, `\"`, `\u{e9}`"#),
            Self::StringSuffix => {
                error("a string takes no suffix").help("put a space after the closing quote")
            }
            Self::Character => error("Eff does not have this kind of literal")
                .help("write a character as `'a'`, and bytes as `Bytes.of_string \"a\"`"),
            Self::Number(_, BadNumber::TooLarge) => error("this number does not fit in 64 bits"),
            Self::Number(text, BadNumber::Malformed) => error(&format!("`{text}` is not a number"))
                .help("numbers take no suffix; to choose a type, write `(1 : nat)` or `1.0`"),
            Self::TooManyTokens => {
                error(&format!("the program is over the limit of {} tokens", limits::TOKENS))
            }

            Self::Expected(expected) => expected.at(span),
            Self::SeparatorBefore => error("expected `;;` before this term").help(separator),
            Self::SeparatorAfter => error("expected `;;` after this term").help(separator),
            Self::PublicTerm => error("a term cannot be `pub`"),
            Self::ExportOutsideModule => error("only a module has exports")
                .help("remove `pub`, or write `eff! { mod name { ... } }`"),
            Self::Mutable => error("Eff's variables cannot be `mut`")
                .help("write `let x = ref 0`, read it with `!x` and set it with `x := 1`"),
            Self::OperationInFunction => error("a `function` has only value cases").help(
                "write `handler`; if this case belongs to one, put the `function` in parentheses",
            ),
            Self::MisplacedCondition => error("`cfg` cannot stand here")
                .help("put it before a phrase, a `let`, a label, a field, an operation or a case"),
            Self::MisplacedAttribute => error("Rust sees nothing that this attribute could go on")
                .help("put it before `mod`, a `pub let`, or a `pub` variant or record"),
            Self::NothingLeft => error("`cfg` leaves nothing of this")
                .help("keep one label or field, or put the `cfg` before the whole definition"),
            Self::UnknownWarning(name) => {
                let known: Vec<_> = Lint::ALL.iter().map(|it| format!("`{}`", it.name())).collect();
                error(&format!("unknown warning `{name}`"))
                    .help(format!("there are {}, and `warnings` for them all", known.join(", ")))
            }
            Self::TooDeep => {
                error(&format!("this is nested over the limit of {} levels", limits::NESTING))
                    .help("name some of its parts with `let`")
            }
            Self::TooWide(parts) => {
                error(&format!("this has {parts} parts, over the limit of {}", limits::WIDTH))
                    .help("use a list, whose elements are separated by `;`, or group some parts")
            }
        }
    }
}

impl Expected<'_> {
    fn at(self, span: Span) -> Diagnostic {
        let Self { wanted, found, before, opening, hint } = self;
        let mut error = Diagnostic::error(span, format!("expected {wanted}, found {found}"));
        if let Some(Token { kind, span, .. }) = opening {
            error = match wanted {
                Wanted::Sign(_) => error.note(*span, format!("this {kind} needs its {wanted}")),
                _ => error.note(*span, format!("inside this {kind}")),
            };
        }
        let habit = habits::hint(before, found, wanted).map(String::from);
        let help = match hint {
            Some(guess @ (Hint::MayBeName | Hint::MayBeHandler | Hint::LabelAsType)) => {
                habit.or(guess.words(found))
            }
            Some(hint) => hint.words(found),
            None => habit,
        };
        Diagnostic { help, ..error }
    }
}

impl Hint<'_> {
    fn words(self, found: &TokenKind) -> Option<String> {
        Some(match self {
            Self::MayBeName => match found {
                TokenKind::Symbol(symbol) if Symbol::is_keyword(*symbol) => {
                    format!("`{0}` is a keyword; as a name, `{0}_` would do", symbol.text())
                }
                TokenKind::Label(_) => "only labels start with a capital".into(),
                _ => return None,
            },
            Self::MayBeArgument => "if this is an argument, put it in parentheses".into(),
            Self::RustFunction => {
                "call a Rust function in a block, as in `rust { Vec::new() }`".into()
            }
            Self::MayBeHandler => {
                "to use a handler that has a name, write `with h handle ...`".into()
            }
            Self::CaseLacksContinuation => "a case names the operation's parameter and then the \
                                            continuation, as in `| coin #toss () k -> k true`"
                .into(),
            Self::PayloadLacksOf(label) => {
                format!("a payload is declared as in `{label} of int * string`")
            }
            Self::OperationLacksParameter => {
                "an operation that needs no parameter takes `unit`".into()
            }
            Self::UnitAsType => "the type of `()` is `unit`".into(),
            Self::PairAsType => "the type of a pair is written `a * b`".into(),
            Self::LabelAsType => {
                "types are in lower case, arguments first: `string`, `int list`".into()
            }
            Self::BlockAsType => "give it a name first: `type name = rust { ... }`".into(),
        })
    }
}

/// Blames the layout for an error in a phrase that runs on into a line that looks like another.
/// `defined` is the name that this line seems to define.
pub fn blame_layout(error: Diagnostic, line: Span, defined: Option<&str>) -> Diagnostic {
    let error = error.note(line, "this is read as a part of the phrase before it");
    match defined {
        Some(name) => error.help(format!("if it is a definition, write `let {name} ...`")),
        None => error.help("if it starts a new phrase, put `;;` before it"),
    }
}

fn encoding(cause: Encoding) -> String {
    match cause {
        Encoding::Utf32 => "it is in UTF-32".into(),
        Encoding::Binary => "it is binary, or in UTF-16 without a byte-order mark".into(),
        Encoding::CutOff => "its UTF-16 is cut off".into(),
        Encoding::Other(byte) => {
            format!("the byte 0x{byte:02X} is not UTF-8, so it is in another encoding")
        }
    }
}

fn stray(character: char, span: Span) -> Diagnostic {
    let shown = if character == '\'' { "'".into() } else { character.escape_debug().to_string() };
    let error = Diagnostic::error(span, format!("unexpected character `{shown}`"));
    match character {
        '“' | '”' | '„' => error.help("strings take straight quotes: `\"`"),
        '‘' | '’' => error.help("type variables and primed names take a straight quote: `'`"),
        '−' | '–' | '—' => error.help("the minus sign is `-`"),
        _ => error,
    }
}
