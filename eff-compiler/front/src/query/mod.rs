//! What an editor asks of a program: each name's type, documentation and binder, and what may be
//! typed at each place.
//!
//! The program is usually half written. So `mend` supplies the tokens that it lacks, and then each
//! term that has an error becomes a hole. What is left goes through the same checker as any program,
//! and has types, dirt and exports.

mod comments;
mod index;
mod mend;
mod mentions;
mod menus;
mod phrases;
mod prelude;
mod symbols;
mod written;

use std::collections::HashSet;
use std::path::Path;

use base::diagnostic::Diagnostic;
use base::source::{Source, SourceId, Span};
use base::typed::{Phrase, Program, Term, TermKind, VarId};

pub use self::index::{Index, Kind, Menu, MenuId, Symbol, SymbolId};
use self::mend::mend;
pub use self::prelude::{Group, groups as prelude};
use self::symbols::Symbols;
use crate::check::{Call, Checked, Parsed};
use crate::effects;
use crate::infer::{Inferred, infer};
use crate::loader::Loader;
use crate::resolve::notes::Notes;
use crate::resolve::resolve;
use crate::resolve::tree::Resolved;
use crate::syntax::text_lexer;

/// How often a program is checked again. Making a hole of one error can bring out another.
const ROUNDS: usize = 3;

pub struct Analysis {
    /// The errors are those of the first stage that has any. The program is there in spite of
    /// them, with holes in it, and without the phrases that no hole could save.
    pub checked: Checked,
    pub index: Index,
}

/// An index whose variables are yet to get their types.
pub struct Untyped {
    index: Index,
    /// Those of the phrases that have been left out of `program`.
    types: effects::Types,
    program: Option<Program>,
}

impl Untyped {
    /// The caller provides the large stack.
    pub fn with_types(self) -> Index {
        let Self { mut index, mut types, program } = self;
        if let Some(program) = &program {
            types.add(program, index.is_inline);
        }
        index.give_types(&types);
        index
    }
}

/// A text as the call that [`analyse`] takes.
pub fn text_as_call(name: &str, text: &str) -> Call {
    let mut errors = Vec::new();
    let lex = |text, errors: &mut _| text_lexer::lex(SourceId::MAIN, text, 0, errors);
    let tokens = lex(text, &mut errors).or_else(|| {
        // What comes before a string or a comment that is never closed is still of use.
        lex(&text[..errors.first()?.span.start as usize], &mut Vec::new())
    });
    Call {
        source: Source::from_text(name, text),
        tokens: tokens.or_else(|| lex("", &mut Vec::new())).expect("an empty text has tokens"),
        errors,
        module: None,
        home: String::new(),
        imports: Vec::new(),
        uses: Vec::new(),
    }
}

/// The index alone, with no types of variables in it. That is enough to tell the menu of a place.
pub fn index(call: &mut Call, root: &Path, loader: &dyn Loader) -> Index {
    mend_all(call);
    let parsed = Parsed::of_call(call, root, loader);
    Round::of(&parsed, HashSet::new()).index(&parsed, call)
}

/// Mends the call and finds all that is known of it. The caller provides the large stack.
pub fn analyse(call: &mut Call, root: &Path, loader: &dyn Loader) -> Analysis {
    let (checked, untyped) = check(call, root, loader);
    Analysis { checked, index: untyped.with_types() }
}

/// The first half of [`analyse`], for a caller that has other work to do during the second.
pub fn check(call: &mut Call, root: &Path, loader: &dyn Loader) -> (Checked, Untyped) {
    let mut errors = mend_all(call);
    let parsed = Parsed::of_call(call, root, loader);
    let first = Round::of(&parsed, HashSet::new());
    if errors.is_empty() {
        let later = if parsed.is_partial { &[] } else { &first.inferred.errors[..] };
        errors = [&parsed.errors[..], later].concat();
    }
    let index = first.index(&parsed, call);

    let mut types = effects::Types::default();
    let (mut last, unnamed) = (first, mend::unnamed_members(&call.tokens));
    for _ in 0..ROUNDS {
        let holes = last.holes(&unnamed);
        if holes.len() == last.notes.holes.len() {
            break;
        }
        last.inferred.typed.iter().for_each(|typed| types.add_skeletons(&typed.program));
        last = Round::of(&parsed, holes);
    }
    let Round { resolved, inferred, .. } = last;
    let mut checked = parsed.conclude(Some((resolved.warnings, inferred)));
    let program =
        checked.partial.as_ref().map(|it| &it.program).or(checked.program.as_ref()).cloned();
    if let Some(mut partial) = checked.partial.take() {
        types.add_skeletons(&partial.program);
        drop_unbound(&mut partial.program);
        checked.program = Some(partial.program);
    }
    if !errors.is_empty() {
        checked.diagnostics = errors;
    }
    (checked, Untyped { index, types, program })
}

/// Mends the call and the modules that it uses, and gives the call's own errors of syntax.
fn mend_all(call: &mut Call) -> Vec<Diagnostic> {
    for (unit, _) in &mut call.imports {
        mend(&mut unit.tokens);
    }
    [std::mem::take(&mut call.errors), mend(&mut call.tokens)].concat()
}

/// One try at resolving and inferring a program.
struct Round {
    resolved: Resolved,
    inferred: Inferred,
    notes: Notes,
}

impl Round {
    fn of(parsed: &Parsed, holes: HashSet<Span>) -> Self {
        let mut notes = Some(Notes { holes, ..Notes::default() });
        let resolved = resolve(&parsed.inputs, &parsed.sources, &mut notes);
        Self { inferred: infer(&resolved), resolved, notes: notes.unwrap_or_default() }
    }

    fn index(&self, parsed: &Parsed, call: &Call) -> Index {
        menus::index(Symbols::new(parsed, &self.resolved), self, &call.tokens)
    }

    /// Its own holes, and the smallest part around each of its errors and of those of `more`.
    fn holes(&self, more: &[Span]) -> HashSet<Span> {
        let Notes { holes, parts, failed, .. } = &self.notes;
        let around = |fault: &Span| {
            let parts = parts.iter().filter(|part| contains(**part, *fault));
            parts.filter(|part| !holes.contains(part)).min_by_key(|part| part.end - part.start)
        };
        let more = more.iter().filter(|_| holes.is_empty());
        let faults = self.inferred.errors.iter().map(|error| &error.span).chain(more);
        faults.filter_map(around).chain(failed).chain(holes).copied().collect()
    }
}

fn contains(outer: Span, inner: Span) -> bool {
    outer.source == inner.source && outer.start <= inner.start && inner.end <= outer.end
}

/// Removes the phrases that need a variable with no binder, so that the rest can be compiled.
fn drop_unbound(program: &mut Program) {
    fn needs(term: &Term, unbound: &HashSet<VarId>) -> bool {
        let mut found = matches!(term.kind, TermKind::Var(var, _) if unbound.contains(&var));
        term.for_each_child(&mut |child| found = found || needs(child, unbound));
        found
    }
    let unbound = &mut program.assumed;
    program.phrases.retain(|phrase| match phrase {
        Phrase::Let { definition, .. } => {
            let is_kept = !definition.bindings.iter().any(|each| needs(&each.term, unbound));
            for binding in definition.bindings.iter().filter(|_| !is_kept) {
                binding.pattern.for_each_var(&mut |var| _ = unbound.insert(var));
            }
            is_kept
        }
        Phrase::Term(term) => !needs(term, unbound),
        _ => false,
    });
}
