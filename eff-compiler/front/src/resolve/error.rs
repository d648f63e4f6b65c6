//! What can be wrong with a program's names, and the words for it.

use std::fmt;

use base::diagnostic::{Diagnostic, Lint};
use base::source::Span;

use crate::syntax::template::Flaw;
use crate::syntax::token::starts_name;

/// One name can mean something different in each of these.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Namespace {
    Variable,
    /// The instances of `effect Name : ...`.
    Effect,
    Type,
    Label,
    Field,
    Operation,
}

/// What a name is wanted for, as messages say.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    In(Namespace),
    Instance,
    Module,
    Law,
    TypeParameter,
    OperationOrField,
}

pub enum NameError<'a> {
    Unknown(Role, &'a str, Option<Hint>),
    NotInModule {
        module: &'a str,
        role: Role,
        name: &'a str,
        hint: Option<Hint>,
    },
    DeclaredTwice {
        role: Role,
        name: &'a str,
        first: Span,
    },
    BoundTwice {
        name: &'a str,
        first: Span,
    },
    /// One of Eff's labels, before fields in Rust's spelling.
    RustBraces(&'a str),
    /// `owner::name`, and whether `owner` is a module that the program uses.
    RustFunction {
        owner: &'a str,
        name: &'a str,
        is_used: bool,
    },
    NotInAlternative {
        name: &'a str,
        elsewhere: Span,
    },
    Template(Flaw),
    /// `name!(...)`.
    RustMacro(&'a str),
    NotAParameter(&'a str),
    InferredInDeclaration,
    WrongArity {
        name: &'a str,
        takes: usize,
        has: usize,
    },
    DirtOnValue,
    /// A warning: two modules have the name, and the first of these wins.
    Clash {
        name: &'a str,
        modules: [&'a str; 2],
    },
}

/// What may have been meant by a name that means nothing.
#[derive(Clone)]
pub enum Hint {
    Nearest(String),
    /// The nearest name, if any, or else a Rust variable.
    Input(Option<String>),
    Habit(&'static str),
    /// It is in the module with this qualifier, which is not open.
    Qualify(String),
    /// That module keeps it to itself, or to its crate.
    Private {
        module: String,
        is_restricted: bool,
    },
    /// It belongs to this type, which is not in scope.
    Annotate(String),
    NeedsRec,
    NeedsLet,
    NeedsIn,
    DefinedLater,
    DeclaredLater,
    InstanceLater,
    TwoOperators,
    IsField,
    IsFieldNotOperation,
    IsOperation {
        is_inline: bool,
    },
    IsEffect,
    /// The function that it resembles.
    IsFunction(String),
    /// As in `pair.0`.
    IsPlace,
    /// The name after the dot, which needs no module.
    Unqualify(String),
    DeclareEffect,
    DeclareInstance,
    DeclareRecord,
    UseModule,
}

impl NameError<'_> {
    pub fn at(self, span: Span) -> Diagnostic {
        let error = |message: String| Diagnostic::error(span, message);
        let hinted = |message, hint: Option<Hint>, name| Diagnostic {
            help: hint.map(|hint| hint.words(name)),
            ..error(message)
        };
        match self {
            Self::Unknown(Role::In(Namespace::Variable), name, hint)
                if !name.starts_with(starts_name) =>
            {
                hinted(format!("unknown operator `{name}`"), hint, name)
            }
            Self::Unknown(role, name, hint) => {
                hinted(format!("unknown {role} `{name}`"), hint, name)
            }
            Self::NotInModule { module, role, name, hint } => {
                hinted(format!("the module `{module}` has no {role} `{name}`"), hint, name)
            }
            Self::DeclaredTwice { role, name, first } => {
                let quote = if role == Role::TypeParameter { "'" } else { "" };
                error(format!("the {role} `{quote}{name}` is declared twice"))
                    .note(first, "the first is here")
                    .help("rename one of them")
            }
            Self::BoundTwice { name, first } => {
                error(format!("`{name}` is bound twice at once")).note(first, "the first is here")
            }
            Self::RustBraces(label) => error(format!(
                "`{label}` is a label of Eff's, but these fields are spelt as in Rust"
            ))
            .help("a record is written `{ x = 1; y = 2 }`"),
            Self::RustFunction { owner, name, is_used } => {
                let error =
                    error(format!("`{owner}::{name}` is no name in Eff, where `::` makes a list"));
                let block = format!(
                    "call a Rust function in a block, as in `rust {{ {owner}::{name}(...) }}`"
                );
                match is_used {
                    true => error.help(format!("write `{owner}.{name}`")),
                    false if owner.starts_with(char::is_uppercase) => error.help(block),
                    false => error.help(format!(
                        "{block}; for an Eff module, add `#use {owner}` and write `{owner}.{name}`"
                    )),
                }
            }
            Self::NotInAlternative { name, elsewhere } => {
                error(format!("this alternative does not bind `{name}`"))
                    .note(elsewhere, "another binds it here")
                    .help("bind the same names on each side of `|`, or use a case for each")
            }
            Self::Template(flaw) => {
                let (message, help) = template(flaw);
                error(message).help(help)
            }
            Self::RustMacro(name) => error(format!(
                "`{name}!` is a macro of Rust's, which Eff cannot call"
            ))
            .help(match name {
                "format" => "Eff has its own: `format \"{name}: {}\" value`".into(),
                "println" => "write `print_line (format \"{name}: {}\" value)`".into(),
                "print" => "write `print_string (format \"{name}: {}\" value)`".into(),
                "vec" => "a list is written `[a; b]`, and an array `Array.of_list [a; b]`".into(),
                _ => format!("put it in a block: `rust {{ {name}!(...) }}`"),
            }),
            Self::NotAParameter(name) => {
                error(format!("`'{name}` is not a parameter of this declaration"))
                    .help(format!("declare the type with it, as in `type '{name} t = ...`"))
            }
            Self::InferredInDeclaration => {
                error("a declaration cannot leave a type to inference".into())
            }
            Self::WrongArity { name, takes, has } => {
                let plural = if takes == 1 { "" } else { "s" };
                let error = error(format!(
                    "the type `{name}` takes {takes} argument{plural}, but has {has}"
                ));
                match takes {
                    0 => error,
                    1 => error.help(format!("the argument comes first, as in `int {name}`")),
                    _ => error.help(format!(
                        "the arguments come first, as in `({}) {name}`",
                        vec!["int"; takes].join(", ")
                    )),
                }
            }
            Self::DirtOnValue => error("a value has no dirt, so `!` cannot stand here".into())
                .help(
                    "dirt goes after the result of `->`, on either side of `=>`, \
                 or on the annotation of a term",
                ),
            Self::Clash { name, modules: [later, earlier] } if later == earlier => {
                let message = format!(
                    "`{name}` is ambiguous: two modules called `{later}` have it, and the later wins"
                );
                Diagnostic::warning(Lint::AmbiguousName, span, message)
                    .help("give one another name, with `#use path::to::module as name`")
            }
            Self::Clash { name, modules: [later, earlier] } => {
                let message = format!(
                    "`{name}` is ambiguous: both `{earlier}` and `{later}` have it, and `{later}` wins"
                );
                let [earlier, later] = [earlier, later].map(|module| qualified(module, name));
                Diagnostic::warning(Lint::AmbiguousName, span, message)
                    .help(format!("say which is meant: `{later}` or `{earlier}`"))
            }
        }
    }
}

impl Hint {
    pub fn words(self, name: &str) -> String {
        match self {
            Self::Nearest(guess) => format!("did you mean `{guess}`?"),
            Self::Input(Some(guess)) => {
                format!("did you mean `{guess}`, or the Rust variable `${name}`?")
            }
            Self::Input(None) => format!("to read a Rust variable, write `${name}`"),
            Self::Habit(words) => words.into(),
            Self::Qualify(module) => format!("write `{}`", qualified(&module, name)),
            Self::Private { module, is_restricted: false } => {
                format!("`{module}` keeps it private; to share it, put `pub` before its definition")
            }
            Self::Private { module, is_restricted: true } => {
                format!("`{module}` shares it only within its own crate")
            }
            Self::Annotate(ty) => {
                format!("the type `{ty}` has one: annotate the value with its type")
            }
            Self::NeedsRec => "a function that calls itself is defined with `let rec`".into(),
            Self::NeedsLet => format!("to define it, write `let {name} ...`"),
            Self::NeedsIn => {
                format!("the definition of `{name}` reaches past `;`: write `let {name} = ... in`")
            }
            Self::DefinedLater => {
                "it is defined further down; move it up, or join the two with `let rec ... and ...`"
                    .into()
            }
            Self::DeclaredLater => {
                "it is declared further down; move it up, or join the two with `type ... and ...`"
                    .into()
            }
            Self::InstanceLater => {
                "terms can use an instance only after its declaration; move that up".into()
            }
            Self::TwoOperators => "if these are two operators, put a space between them".into(),
            Self::IsField => format!(
                "select the field with `record.{name}`; \
                 in a record, a `fun` or `match` before it needs parentheses"
            ),
            Self::IsFieldNotOperation => format!("a field is selected with a dot: `record.{name}`"),
            Self::IsOperation { is_inline } => {
                let sign = if is_inline { '.' } else { '#' };
                format!("an operation is called on an instance, as in `instance{sign}{name}`")
            }
            Self::IsEffect => format!(
                "`{name}` is an effect: call it with `perform ({name} x)` \
                 and handle it with `effect ({name} x) k -> ...`"
            ),
            Self::IsFunction(function) => {
                format!("only Rust values have methods: write `{function} x`")
            }
            Self::IsPlace => "take a pair apart with `let (a, b) = pair`, `fst` or `snd`".into(),
            Self::Unqualify(member) => format!("write `{member}`, not `{name}.{member}`"),
            Self::DeclareEffect => format!("declare it first, as in `effect {name} : int -> unit`"),
            Self::DeclareInstance => format!(
                "a type can name any `instance {name} : ...`, and a `let` that comes before it"
            ),
            Self::DeclareRecord => {
                format!("a record needs a declaration, as in `type t = {{{name} : int}}`")
            }
            Self::UseModule => {
                format!("name a module first, with `#use path::to::module as {name}`")
            }
        }
    }

    /// How to say in Eff what a word or an operator says in Rust or OCaml.
    pub fn habit(name: &str) -> Option<Self> {
        Some(Self::Habit(match name {
            "==" => "equality is written `=`",
            "+=" | "-=" | "*=" | "<-" => "set a reference with `:=`, as in `r := !r + 1`",
            "++" => "join lists with `@` and strings with `^`",
            "//" | "/*" => "in a `.eff` file a comment is written `(* like this *)`",
            "fn" => "a function is written `let name x y = ...` or `fun x y -> ...`",
            "return" => "there is no `return`: a function gives the value of its body",
            "loop" | "break" => {
                "loop with `while ... do ... done` or `let rec`, and leave with an exception"
            }
            "format" => "`format` takes a string literal, as in `format \"{name}: {}\" value`",
            "<<" | ">>" => "shift an integer with `shift_left a n` or `shift_right a n`",
            "println" | "printf" => "print with `print_string text` or `print_endline value`",
            "perform" => "`perform` takes an effect, as in `perform (Get ())`",
            "try" => "catch an exception with `handle ... with failure.raise why _ -> ...`",
            _ => return None,
        }))
    }
}

/// The message and the help.
fn template(flaw: Flaw) -> (String, &'static str) {
    match flaw {
        Flaw::Unopened => ("a `}` in this string closes nothing".into(), "for a brace, write `}}`"),
        Flaw::Unclosed => {
            ("a `{` in this string is never closed".into(), "for a brace, write `{{`")
        }
        Flaw::NotAName(inside) => (
            format!("`{{{inside}}}` does not name a variable"),
            "leave the braces empty and give the term after the string, as in `format \"{}\" (n + 1)`; \
             for a brace, write `{{`",
        ),
        Flaw::Specification(inside) => (
            format!("`format` cannot read what follows the `:` in `{{{inside}}}`"),
            "as in Rust, it is `[[fill]<^>][+][#][0][width][.precision][?boxXeE]`",
        ),
        Flaw::TooLarge(inside) => {
            (format!("a number in `{{{inside}}}` is too large"), "the most is 65535")
        }
        Flaw::UnusedArgument(place) => (
            format!("this string skips the argument `{{{place}}}`"),
            "number the arguments from 0, without gaps",
        ),
    }
}

fn qualified(module: &str, name: &str) -> String {
    if name.starts_with(starts_name) {
        format!("{module}.{name}")
    } else {
        format!("{module}.( {name} )")
    }
}

impl fmt::Display for Role {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::In(Namespace::Variable) => "name",
            Self::In(Namespace::Effect) => "effect",
            Self::In(Namespace::Type) => "type",
            Self::In(Namespace::Label) => "label",
            Self::In(Namespace::Field) => "field",
            Self::In(Namespace::Operation) => "operation",
            Self::Instance => "instance",
            Self::Module => "module",
            Self::Law => "law",
            Self::TypeParameter => "type parameter",
            Self::OperationOrField => "operation or field",
        })
    }
}
