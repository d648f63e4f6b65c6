//! Errors for names that mean nothing, with a guess at what was meant.

use base::collections::*;
use base::diagnostic::Diagnostic;
use base::source::Span;
use base::typed::{TypeId, TypeKind};

use super::Infer;
use super::scope::Sort;
use super::spelling::nearest;
use crate::prelude::PRELUDE;
use crate::syntax::ast::{self, Name, PatternKind, PhraseKind, TermKind};
use crate::syntax::token::starts_name;

impl<'a> Infer<'a> {
    pub(super) fn unknown_variable(&mut self, name: &str, span: Span) {
        let sort = if name.starts_with(starts_name) { "name" } else { "operator" };
        self.unknown(sort, &Name { text: name.into(), span }, &|infer| {
            let help = infer.misplaced_variable(name).or_else(|| habit(name).map(Into::into));
            help.or_else(|| infer.guess_variable(name, span))
        });
        self.misread |= matches!(name, "//" | "/*" | "fn" | "println")
            || (self.wants_errors() && self.lacks_in(name));
    }

    /// Whether the name is that of a field or an operation.
    pub(super) fn is_member(&self, name: &str) -> bool {
        self.own.fields.contains_key(name) || self.is_operation(name)
    }

    fn is_operation(&self, name: &str) -> bool {
        self.own.operations.contains_key(name) || self.prelude.operations.contains_key(name)
    }

    /// Whether this is `x` in `let x = 1; x`.
    fn lacks_in(&self, name: &str) -> bool {
        let innermost = self.defining.last().and_then(|definition| bound_to(definition, name));
        matches!(innermost, Some(TermKind::Block(..)))
    }

    /// Help for a name that the program defines, but not for this place.
    fn misplaced_variable(&self, name: &str) -> Option<String> {
        let defines = |each| matches!(bound_to(each, name), Some(TermKind::Function(_)));
        let mut later = self.later.iter().map(|phrase| &phrase.kind);
        Some(if self.defining.iter().any(|definition| defines(definition)) {
            "a function that calls itself is defined with `let rec`".into()
        } else if self.lacks_in(name) {
            format!("the definition of `{name}` reaches past `;`: write `let {name} = ... in`")
        } else if self.own.fields.contains_key(name) {
            format!(
                "select the field with `record.{name}`; \
                 in a record, a `fun` or `match` before it needs parentheses"
            )
        } else if self.instances.contains_key(name) {
            "terms can use an instance only after its declaration; move that up".into()
        } else if later.any(|kind| matches!(kind, PhraseKind::Let(next) if defines(next))) {
            "it is defined further down; move it up, or join the two with `let rec ... and ...`"
                .into()
        } else {
            return None;
        })
    }

    fn guess_variable(&self, name: &str, span: Span) -> Option<String> {
        if !name.starts_with(starts_name) {
            return Some("if these are two operators, put a space between them".into());
        }
        let inline = self.sources.is_inline(span);
        if self.is_operation(name) {
            let call = format!("instance{}{name}", if inline { '.' } else { '#' });
            return Some(format!("an operation is called on an instance, as in `{call}`"));
        }
        match (nearest(name, &mut self.scope.names().chain(PRELUDE.names())), inline) {
            (Some(guess), true) => {
                Some(format!("did you mean `{guess}`, or the Rust variable `${name}`?"))
            }
            (None, true) => Some(format!("to read a Rust variable, write `${name}`")),
            (guess, false) => guess.map(did_you_mean),
        }
    }

    pub(super) fn unknown_type(&mut self, name: &Name) {
        let declares = |phrase: &ast::Phrase| match &phrase.kind {
            PhraseKind::Types(group) => group.iter().any(|def| def.name.text == name.text),
            _ => false,
        };
        let later =
            "it is declared further down; move it up, or join the two with `type ... and ...`";
        self.unknown("type", name, &|infer| match name.text.as_str() {
            _ if infer.later.iter().any(declares) => Some(later.into()),
            "i8" | "i16" | "i32" | "i64" | "isize" => Some(did_you_mean("int")),
            "u8" | "u16" | "u32" | "u64" | "usize" => Some(did_you_mean("nat")),
            "f32" | "f64" => Some(did_you_mean("float")),
            "str" | "char" => Some(did_you_mean("string")),
            _ => infer.guess(|declared| &mut declared.types, name),
        });
    }

    pub(super) fn unknown_label(&mut self, name: &Name) {
        let text = name.text.as_str();
        self.unknown("label", name, &|infer| match text {
            _ if infer.instances.contains_key(text) => Some(format!(
                "`{text}` is an effect: call it with `perform ({text} x)` \
                 and handle it with `effect ({text} x) k -> ...`"
            )),
            "True" | "False" => Some(did_you_mean(&text.to_lowercase())),
            _ => infer.guess(|declared| &mut declared.labels, name),
        });
    }

    pub(super) fn unknown_effect(&mut self, name: &Name) {
        self.unknown("effect", name, &|infer| {
            let guess = infer.guess(|declared| &mut declared.operations, name);
            guess.or(Some(format!("declare it first, as in `effect {} : int -> unit`", name.text)))
        });
    }

    pub(super) fn unknown_instance(&mut self, name: &Name) {
        self.unknown("instance", name, &|infer| {
            let mut known = infer.instances.keys().copied().chain(infer.scope.names());
            nearest(&name.text, &mut known).map(did_you_mean).or(Some(format!(
                "a type can name any `instance {} : ...`, and a `let` that comes before it",
                name.text
            )))
        });
    }

    pub(super) fn unknown_field(&mut self, name: &Name, record: Option<TypeId>) {
        let record = record.filter(|_| self.wants_errors());
        if let Some(def) = record.map(|record| &self.program.types[record])
            && let TypeKind::Record(fields) = &def.kind
        {
            let error = not_a_member(name, &def.name, "field", fields.mapped(|field| &*field.name));
            return self.report(error);
        }
        self.unknown("field", name, &|infer| {
            let guess = infer.guess(|declared| &mut declared.fields, name);
            guess.or(Some(format!(
                "a record needs a declaration, as in `type t = {{{} : int}}`",
                name.text
            )))
        });
    }

    pub(super) fn unknown_operation(&mut self, name: &Name, effect: Option<TypeId>) {
        if let Some(effect) = effect.filter(|_| self.wants_errors()) {
            let operations =
                self.operations_of(effect).iter().map(|&id| &*self.program.operations[id].name);
            let error = not_a_member(
                name,
                &self.program.types[effect].name,
                "operation",
                operations.collect_vec(),
            );
            return self.report(error);
        }
        self.unknown("operation or field", name, &|infer| {
            let text = if name.text == "len" { "length" } else { &name.text };
            if infer.own.fields.contains_key(text) {
                return Some(format!("a field is selected with a dot: `record.{text}`"));
            }
            if PRELUDE.definition(text).is_some() || infer.scope.get(text).is_some() {
                return Some(format!("there are no methods: write `{text} x`"));
            }
            let operation = infer.guess(|declared| &mut declared.operations, name);
            operation.or_else(|| infer.guess(|declared| &mut declared.fields, name))
        });
    }

    /// Reports each unknown name once.
    fn unknown(&mut self, sort: &str, name: &Name, help: &dyn Fn(&mut Self) -> Option<String>) {
        let error = unknown_error(sort, name);
        self.gaps.fail(name.span);
        if self.gaps.excuses(&name.text) {
            self.misread = true;
        } else if self.wants_errors()
            && self.errors.iter().all(|other| other.message != error.message)
        {
            let help = help(self);
            self.report(Diagnostic { help, ..error });
        }
    }

    fn guess<T>(&mut self, sort: Sort<'a, T>, name: &Name) -> Option<String> {
        let (own, imported) = (sort(&mut self.own).keys(), sort(&mut self.imported).keys());
        let mut known = own.chain(imported).chain(sort(&mut self.prelude).keys()).copied();
        nearest(&name.text, &mut known).map(did_you_mean)
    }
}

pub fn unknown_error(sort: &str, name: &Name) -> Diagnostic {
    Diagnostic::error(name.span, format!("unknown {sort} `{}`", name.text))
}

fn not_a_member(name: &Name, owner: &str, sort: &str, members: Vec<&str>) -> Diagnostic {
    let error =
        Diagnostic::error(name.span, format!("the type `{owner}` has no {sort} `{}`", name.text));
    match nearest(&name.text, &mut members.iter().copied()) {
        Some(guess) => error.help(did_you_mean(guess)),
        None if (1..=8).contains(&members.len()) => {
            error.note(None, format!("it has `{}`", members.join("`, `")))
        }
        None => error,
    }
}

/// How to say in Eff what a word or an operator says in Rust or OCaml.
fn habit(name: &str) -> Option<&'static str> {
    Some(match name {
        "==" => "equality is written `=`",
        "+=" | "-=" | "*=" | "<-" => "set a reference with `:=`, as in `r := !r + 1`",
        "++" => "join lists with `@` and strings with `^`",
        "//" | "/*" => "in a `.eff` file a comment is written `(* like this *)`",
        "fn" => "a function is written `let name x y = ...` or `fun x y -> ...`",
        "return" => "there is no `return`: a function gives the value of its body",
        "loop" | "break" => {
            "loop with `while ... do ... done` or `let rec`, and leave with an exception"
        }
        "println" | "printf" => "print with `print_string text` or `print_endline value`",
        "perform" => "`perform` takes an effect, as in `perform (Get ())`",
        "try" => "catch an exception with `handle ... with failure.raise why _ -> ...`",
        _ => return None,
    })
}

fn did_you_mean(guess: &str) -> String {
    format!("did you mean `{guess}`?")
}

/// The term that a definition binds to a variable.
fn bound_to<'d>(definition: &'d ast::Definition, name: &str) -> Option<&'d TermKind> {
    definition.bindings.iter().find_map(|(pattern, term)| match &pattern.kind {
        PatternKind::Var(bound) if bound == name => Some(&term.kind),
        _ => None,
    })
}
