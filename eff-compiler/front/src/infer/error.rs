//! What can be wrong with a program's types, and the words for it. Types are given as printed.

use base::diagnostic::Diagnostic;
use base::limits;
use base::source::Span;

use super::store::Exhausted;
use crate::resolve::error::{self as names, Namespace, Role};
use crate::resolve::spelling::nearest;

#[derive(PartialEq)]
pub enum TypeError {
    Mismatch(Box<Difference>),
    Infinite {
        unknown: String,
        whole: String,
    },
    Incomparable {
        whole: String,
        part: String,
        holds: Uncompared,
    },
    /// What is called, if it has a name, and why it cannot be.
    NotCallable(Option<String>, Callee),
    NotAnEffect(String),
    NotAMember {
        owner: String,
        namespace: Namespace,
        name: String,
        members: Vec<String>,
    },
    UnwantedPayload(String),
    MissingPayload(String),
    FieldTwice(String),
    MissingFields {
        record: String,
        fields: Vec<String>,
    },
    RecursivePattern,
    ConjunctionOfIntegers,
    RecursiveValue,
    CyclicAbbreviation(String),
    MisplacedRegion,
    /// Rust gives a value, called so, and Eff must look inside it.
    UndecidedInput {
        name: String,
        ty: String,
        is_compared: bool,
    },
    /// No type of Eff's has this member, and nothing says which of Rust's is meant.
    UnknownSubject(String),
    OutOfRange {
        number: i128,
        is_nat: bool,
    },
    TooLarge(Exhausted),
}

#[derive(PartialEq)]
pub struct Difference {
    /// What is expected, and what is found.
    pub types: [String; 2],
    /// Their first parts that differ.
    pub parts: [String; 2],
    /// If those parts are two types with one name: that name, and their declarations.
    pub namesakes: Option<(String, [Span; 2])>,
    pub site: Site,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Site {
    Term,
    Pattern,
    HandlerWithoutValueCase,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Uncompared {
    Function,
    Handler,
    RustValue,
}

#[derive(PartialEq)]
pub enum Callee {
    Handler,
    Compared,
    Other(String),
    Saturated { ty: String, takes: usize, has: usize },
}

/// A fix that the form of a mistyped term suggests.
#[derive(PartialEq)]
pub enum Hint {
    /// The function that converts between `int` and `nat`.
    Convert(&'static str),
    InfiniteType,
    FloatLiteral(i128),
    FloatOperator(String),
    NegateFloat,
    JoinStrings,
    NegateTruth,
    Dereference(String),
    HandlerSyntax,
    MissingArgument,
    MissingParentheses,
    TupleForList,
    /// A function, and how many arguments it is given in one tuple.
    Curried(String, usize),
    MissingElse,
    MissingParameter(String),
    ResourcePair,
}

impl TypeError {
    pub fn at(self, span: Span, hint: Option<Hint>) -> Diagnostic {
        let error = self.words(span);
        match hint {
            Some(hint @ Hint::Convert(_)) => error
                .note(
                    None,
                    "each of the program's own functions works on one of the two, as use decides",
                )
                .help(hint.words()),
            Some(hint) => error.help(hint.words()),
            None => error,
        }
    }

    fn words(self, span: Span) -> Diagnostic {
        let error = |message: &str| Diagnostic::error(span, message);
        match self {
            Self::Mismatch(difference) => difference.words(span),
            Self::Infinite { unknown, whole } => error(&format!(
                "this needs an infinite type: `{unknown}` would have to be `{whole}`"
            )),
            Self::Incomparable { whole, part, holds } => {
                let sort = match holds {
                    Uncompared::Function => "function",
                    Uncompared::Handler => "handler",
                    Uncompared::RustValue => "Rust value",
                };
                let reason = match whole == part {
                    true => format!("each is a {sort}"),
                    false => format!("they can hold a {sort}, of the type `{part}`"),
                };
                error(&format!("cannot compare values of the type `{whole}`: {reason}"))
            }
            Self::NotCallable(name, callee) => {
                callee.words(&name.map_or("this".into(), |name| format!("`{name}`")), span)
            }
            Self::NotAnEffect(ty) => error(&format!("expected an effect type, found `{ty}`"))
                .help("only a type declared with `effect ... end` has instances"),
            Self::NotAMember { owner, namespace, name, members } => {
                let role = Role::In(namespace);
                let error = error(&format!("the type `{owner}` has no {role} `{name}`"));
                match nearest(&name, members.iter().map(String::as_str)) {
                    Some(same) if same == name => error.note(
                        None,
                        "none that can be named like this here: its module decides that",
                    ),
                    Some(guess) => error.help(names::Hint::Nearest(guess.into()).words(&name)),
                    None if (1..=8).contains(&members.len()) => {
                        error.note(None, format!("it has `{}`", members.join("`, `")))
                    }
                    None => error,
                }
            }
            Self::UnwantedPayload(label) => error(&format!("the label `{label}` takes no payload")),
            Self::MissingPayload(label) => {
                error(&format!("the label `{label}` has a payload, which this pattern leaves out"))
                    .help(format!("write `{label} _`"))
            }
            Self::FieldTwice(field) => error(&format!("the field `{field}` is given twice")),
            Self::MissingFields { record, fields } => {
                let noun = if fields.len() == 1 { "field" } else { "fields" };
                error(&format!("this `{record}` lacks the {noun} `{}`", fields.join("`, `")))
            }
            Self::RecursivePattern => error("`let rec` binds a name, not a pattern"),
            Self::ConjunctionOfIntegers => {
                error("`&` and `&&` join two `bool`s, but here is an integer")
                    .help("for the bits of integers, write `bit_and a b`")
            }
            Self::RecursiveValue => error("`let rec` defines only functions")
                .help("give it a parameter, such as `()`, or remove `rec`"),
            Self::CyclicAbbreviation(name) => {
                error(&format!("the abbreviation `{name}` stands for a type that contains it"))
                    .help("a recursive type needs a label: `type t = T of ...`")
            }
            Self::MisplacedRegion => error("only an effect type has a region, and only one"),
            Self::UndecidedInput { name, ty, is_compared } => {
                let verb = if is_compared { "compared" } else { "printed" };
                let error =
                    error(&format!("the type of `{name}` must be known, because it is {verb}"));
                error.help(match is_compared && name.contains("::") {
                    true => {
                        format!("Eff does not compare Rust values: match on `{name}`, or call `eq`")
                    }
                    false => format!("annotate it, as in `({name} : {})`", ty.replace("'a", "int")),
                })
            }
            Self::UnknownSubject(name) => error(&format!("unknown operation or field `{name}`"))
                .help(
                    "if it is a member of a Rust value, give that a type, as in `(o : order)` \
                 after `type order = rust { Order }`",
                ),
            Self::OutOfRange { number, is_nat } => {
                let (name, range) =
                    if is_nat { ("nat", "0 to 2^64 - 1") } else { ("int", "-2^63 to 2^63 - 1") };
                error(&format!(
                    "`{number}` does not fit in the type `{name}`, which goes from {range}"
                ))
            }
            Self::TooLarge(limit) => error(&too_large(limit))
                .help("declare a variant or a record for a part that repeats"),
        }
    }
}

impl Difference {
    fn words(self, span: Span) -> Diagnostic {
        let Self { types, parts, namesakes, site } = self;
        let ([expected, found], [wanted, got]) = (&types, &parts);
        let place = if site == Site::Pattern { " in a pattern" } else { "" };
        let message = format!("mismatched types{place}: expected `{expected}`, found `{found}`");
        let mut error = Diagnostic::error(span, message);
        if parts != types {
            let note = format!("they differ where `{wanted}` is expected and `{got}` is found");
            error = error.note(None, note);
        }
        if let Some((name, spans)) = namesakes {
            for (which, span) in ["expected", "found"].into_iter().zip(spans) {
                error = match span.in_prelude() {
                    true => error.note(None, format!("the {which} `{name}` is the prelude's")),
                    false => error.note(span, format!("the {which} `{name}` is declared here")),
                };
            }
        }
        if site == Site::HandlerWithoutValueCase {
            error = error.note(None, "without a `val` case, a handler returns what it handles");
        }
        error
    }
}

impl Callee {
    fn words(self, name: &str, span: Span) -> Diagnostic {
        let error = |fault: &str| Diagnostic::error(span, format!("{name} {fault}"));
        match self {
            Self::Handler => {
                error("is a handler, not a function").help("use it as in `with h handle ...`")
            }
            Self::Compared => error("is compared elsewhere, so its type cannot be a function"),
            Self::Other(ty) => error(&format!("is not a function: it has the type `{ty}`")),
            Self::Saturated { ty, takes, has } => {
                let plural = if takes == 1 { "" } else { "s" };
                error(&format!("takes {takes} argument{plural}, but has {has}"))
                    .note(None, format!("its type is `{ty}`"))
                    .help(
                        "an argument that is itself a call needs parentheses, \
                         and two calls in a row need `;`",
                    )
            }
        }
    }
}

impl Hint {
    fn words(self) -> String {
        match self {
            Self::Convert(function) => format!("convert it with `{function}`"),
            Self::InfiniteType => {
                "look for a missing or extra argument; a type can contain itself only under a label"
                    .into()
            }
            Self::FloatLiteral(number) => format!("write `{number}.0`"),
            Self::FloatOperator(operator) => format!("for floats, write `{operator}.`"),
            Self::NegateFloat => "to negate a float, write `-.`".into(),
            Self::JoinStrings => "to join strings, write `^`".into(),
            Self::NegateTruth => "`!` reads a reference; to negate, write `not`".into(),
            Self::Dereference(name) => format!("to read the reference, write `!{name}`"),
            Self::HandlerSyntax => "a handler is written `handler | val x -> ...`".into(),
            Self::MissingArgument => "an argument may be missing".into(),
            Self::MissingParentheses => {
                "an argument may be missing; a call inside a call needs parentheses".into()
            }
            Self::TupleForList => {
                "commas make a tuple; the elements of a list are separated by `;`".into()
            }
            Self::Curried(name, count) => {
                let names: Vec<_> = ('a'..='z').take(count).map(String::from).collect();
                let (curried, tuple) = (names.join(" "), names.join(", "));
                format!(
                    "`{name}` takes its arguments one by one: \
                     write `{name} {curried}`, not `{name}({tuple})`"
                )
            }
            Self::MissingElse => "an `if` without `else` gives `()`; add an `else`".into(),
            Self::MissingParameter(effect) => {
                format!("give it its parameter: `perform ({effect} x)`")
            }
            Self::ResourcePair => {
                "a resource's case gives a pair: the result and the next state".into()
            }
        }
    }
}

fn too_large(limit: Exhausted) -> String {
    match limit {
        Exhausted::Size => {
            format!("a type here grows over the limit of {} parts", limits::TYPE_SIZE)
        }
        Exhausted::Depth(levels) => {
            format!("a type here is nested over the limit of {levels} levels")
        }
        Exhausted::Steps => format!(
            "the program's types are so large that inference goes over the limit of {} steps here",
            limits::TYPE_STEPS
        ),
    }
}
