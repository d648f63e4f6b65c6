//! Why a program that is checked cannot become Rust, and the words for it.

use base::diagnostic::Diagnostic;
use base::limits;
use base::source::Span;

/// `what` is always a thing that has no counterpart in Rust, such as `a function`.
pub enum Refusal<'a> {
    SealedInput {
        name: &'a str,
        what: &'a str,
    },
    /// With a type that it might have.
    UndecidedInput {
        name: &'a str,
        example: String,
    },
    SealedBlock {
        what: &'a str,
    },
    SealedAccess {
        what: &'a str,
    },
    /// Eff looks into a value whose type only another module knows.
    Nameless,
    NotRustTokens,
    /// Something that is written at `at` cannot leave its module.
    Unshared {
        module: &'a str,
        what: Unshared<'a>,
        at: Span,
    },
    NotSend {
        module: &'a str,
    },

    TypeTooDeep {
        name: &'a str,
    },
    TooManyTests,
    TooManyCopies {
        name: &'a str,
    },
    TooManyPassed,
    CycleTooLong,
}

pub enum Unshared<'a> {
    /// A function, a handler or an instance with state of its own.
    Stateful(&'a str),
    RustFunction(&'a str),
    PolymorphicBlock,
    /// A variable whose type its module leaves open, and the type that it is used at.
    Undecided {
        name: &'a str,
        ty: &'a str,
    },
}

/// Why only Eff can use an export.
pub enum Unusable {
    Sealed {
        what: &'static str,
    },
    /// It lists this operation.
    SealedOperation(String),
    Inspected,
    Inferred,
}

impl Refusal<'_> {
    pub fn at(self, span: Span) -> Diagnostic {
        let error = |message: &str| Diagnostic::error(span, message);
        match self {
            Self::SealedInput { name, what } => {
                error(&format!("`${name}` cannot come from Rust, because its type has {what} in it"))
                    .help("Rust can pass data, and closures from data to data")
            }
            Self::UndecidedInput { name, example } => {
                error(&format!("in a module, the type of `${name}` must be known"))
                    .help(format!("annotate it, as in `(${name} : {example})`"))
            }
            Self::SealedBlock { what } => {
                error(&format!("a `rust` block cannot make a value with {what} in it"))
                    .help("return data, or bind a closure outside the macro and pass it in as `$name`")
            }
            Self::SealedAccess { what } => {
                error(&format!("this is used as a value with {what} in it, which cannot pass between Eff and Rust"))
                    .help("only data can; if `x.name` is meant as Rust's field where an operation has that \
                           name too, annotate `x`")
            }
            Self::Nameless => error("the Rust type of this value has no name outside its module")
                .help("declare it there, as in `pub type line = rust { Line }`, and annotate the value with that"),
            Self::NotRustTokens => error("this block is not made of Rust tokens"),
            Self::Unshared { module, what, at } => {
                let (message, help) = what.words(module);
                error(&message).note(at, "it is written here").help(help)
            }
            Self::NotSend { module } => error(&format!(
                "a `#[send]` module cannot use the state or the Rust code of `{module}`, \
                 which stay on one thread"
            ))
            .help(format!("mark `{module}` with `#[send]` too")),

            Self::TypeTooDeep { name } => error(&format!(
                "Rust sees `{name}`, which holds types inside one another over the limit of {} levels",
                limits::RUST_TYPE_DEPTH
            ))
            .help("pass Rust a simpler type, and keep this one in Eff"),
            Self::TooManyTests => {
                error(&format!("this match needs more than {} tests", limits::MATCH_TESTS))
                    .help("split it into nested matches")
            }
            Self::TooManyCopies { name } => error(&format!(
                "the program's copies of functions hold over the limit of {} values",
                limits::COPIED_VALUES
            ))
            .note(None, format!(
                "`{name}`, like every polymorphic function, is copied for each type that it is used at"
            ))
            .help("use it at fewer types"),
            Self::TooManyPassed => error(&format!(
                "long sequences here carry over the limit of {} values from part to part",
                limits::PASSED_VALUES
            ))
            .help("keep fewer variables in use at once, or put them in a list"),
            Self::CycleTooLong => error(&format!(
                "the program's functions call one another round a cycle \
                 that is over the limit of {} calls",
                limits::CALL_CYCLE
            ))
            .help("join some of them, or break the cycle"),
        }
    }
}

impl Unshared<'_> {
    /// The message and the help.
    fn words(self, module: &str) -> (String, String) {
        let (what, help) = match self {
            Self::Stateful(name) => (
                format!("`{name}`, a function, handler or instance with state of its own"),
                "keep the state in a top-level `ref` of plain data, and define functions that use it",
            ),
            Self::RustFunction(name) => {
                (format!("the Rust function `${name}`"), "call it in a `rust` block")
            }
            Self::PolymorphicBlock => (
                "a `rust` block that sees a polymorphic variable".into(),
                "annotate the variable with its type",
            ),
            Self::Undecided { name, ty } => {
                return (
                    format!(
                        "this needs `{name}` to have the type `{ty}`, \
                         but the module `{module}` leaves its type open"
                    ),
                    format!(
                        "a module's types are settled once: annotate it there, as in `({name} : {ty})`"
                    ),
                );
            }
        };
        (format!("this needs {what}, which cannot leave the module `{module}`"), help.into())
    }
}

impl Unusable {
    /// For the export with this name and type.
    pub fn words(&self, name: &str, ty: &str) -> String {
        let in_eff = "use it in Eff, and export a function of plain data instead".to_owned();
        let annotate = || {
            let ty = with_ints(ty);
            format!(
                "annotate it with the type that Rust needs, as in `pub let {name} : {ty} = ...`"
            )
        };
        let (reason, help) = match self {
            Self::Sealed { what } => {
                (format!("its type `{ty}` has {what} where Rust needs data"), in_eff)
            }
            Self::SealedOperation(operation) => {
                (format!("it lists `{operation}`, whose type Rust has no counterpart for"), in_eff)
            }
            Self::Inspected => {
                ("it compares, prints or gives Rust's code values of any type".into(), annotate())
            }
            Self::Inferred => ("a part of its type is left to rustc to infer".into(), annotate()),
        };
        format!("Rust cannot use `{name}`, because {reason}\nhelp: {help}")
    }
}

/// A printed type with `int` for each part that is open, and without the dirt that is.
fn with_ints(ty: &str) -> String {
    let is_inside = |character: char| character.is_alphanumeric() || "_'".contains(character);
    let (mut closed, mut rest) = (String::new(), ty);
    while let Some(start) = rest.find(is_inside) {
        closed.push_str(&rest[..start]);
        let word;
        (word, rest) = rest[start..]
            .split_at(rest[start..].find(|c| !is_inside(c)).unwrap_or(rest.len() - start));
        if !word.starts_with('\'') && word != "rust" {
            closed.push_str(word);
        } else if closed.ends_with(" ! ") {
            closed.truncate(closed.len() - " ! ".len());
        } else if closed.rfind('{') > closed.rfind('}') {
            closed.truncate(closed.trim_end_matches([',', ' ']).len());
        } else {
            closed.push_str("int");
        }
    }
    closed + rest
}
