//! The errors of the effect system: what escapes, by which way, and why no handler took it.

mod help;
mod route;
pub mod size;

use std::collections::HashSet;

use base::diagnostic::{Diagnostic, Note};
use base::limits;
use base::source::{Sources, Span};
use base::typed::{OperationId, Program, VarId};

use super::graph::{Bound, BoundKind, Graph, Violation};
use super::rules::Outline;
use super::trail::{Miss, Step};

/// Violations that are looked into. Each takes time in proportion to its trail.
const EXAMINED: usize = 500;

/// Operations of one error whose way out is shown.
const EXPLAINED: usize = 3;

pub fn errors(
    program: &Program,
    sources: &Sources,
    graph: &Graph,
    outline: &Outline,
) -> Vec<Diagnostic> {
    let explainer = Explainer { program, sources, graph, outline };
    // A call that breaks an annotation goes on to break what lies beyond, which is the same fault.
    let mut violations: Vec<&Violation> = graph.violations.iter().collect::<Vec<_>>();
    violations.sort_by_key(|each| {
        (
            matches!(
                graph.tables.bounds[each.bound].kind,
                BoundKind::Phrase | BoundKind::Export { .. }
            ),
            each.bound,
        )
    });
    let strays = violations.iter().filter(|each| each.operation.is_none());
    let strays: HashSet<Span> = strays.map(|each| each.name.made_at).collect();
    let mut seen = HashSet::new();
    let mut groups: Vec<Vec<Escape>> = Vec::new();
    for violation in violations.into_iter().take(EXAMINED) {
        let escape = explainer.escape(violation);
        // An instance that breaks an annotation goes on to be called, and to widen the regions of cases.
        let is_wide = |step: &Step| matches!(step, Step::Missed(.., Miss::Several(_)));
        let follows = violation.operation.is_some()
            && (strays.contains(&violation.name.made_at)
                || !strays.is_empty() && escape.steps.iter().any(is_wide));
        if follows || !seen.insert((escape.span, escape.name.clone())) {
            continue;
        }
        match groups.iter_mut().find(|group| group.iter().any(|other| other.belongs_with(&escape)))
        {
            Some(group) if group.iter().any(|other| other.name == escape.name) => {}
            Some(group) => group.push(escape),
            None => groups.push(vec![escape]),
        }
    }
    for group in &mut groups {
        group.sort_by_key(|escape| escape.span);
    }
    groups.sort_by_key(|group| group[0].span);
    groups.iter().take(limits::ERRORS).map(|group| explainer.error(group)).collect::<Vec<_>>()
}

struct Explainer<'a> {
    program: &'a Program,
    sources: &'a Sources,
    graph: &'a Graph,
    outline: &'a Outline,
}

/// A violation, located in the user's text.
struct Escape<'a> {
    violation: &'a Violation,
    bound: &'a Bound,
    steps: Vec<Step>,
    /// The cases on the way that were not sure to take the call.
    missed: HashSet<Span>,
    /// The first call that the user wrote.
    span: Span,
    /// The variable by which the user knows the instance.
    instance: Option<VarId>,
    /// The operation or the instance, as the user would write it.
    name: String,
}

impl Escape<'_> {
    fn belongs_with(&self, other: &Self) -> bool {
        let identity = |escape: &Self| (escape.violation.name.made_at, escape.violation.name.var);
        self.violation.bound == other.violation.bound
            && (self.span == other.span || identity(self) == identity(other))
    }
}

impl<'a> Explainer<'a> {
    fn escape(&self, violation: &'a Violation) -> Escape<'a> {
        let bound = &self.graph.tables.bounds[violation.bound];
        let mut steps = self.graph.trails.steps(violation.trail);
        // A case notes its doubt before it is known which call will pass it.
        steps.retain(|step| match *step {
            Step::Missed(_, operation, _) if violation.operation != Some(operation) => false,
            Step::Missed(.., Miss::OtherRun(site, leak)) => {
                site == violation.name.made_at && leak.or(violation.leak).is_some()
            }
            _ => true,
        });
        let fallback = if bound.span.in_prelude() { Span::START } else { bound.span };
        let span = first_call(self.program, &steps).unwrap_or(fallback);
        let instance = violation.name.var.or(called_on(&steps));
        let missed = steps
            .iter()
            .filter_map(|step| if let Step::Missed(case, ..) = step { Some(*case) } else { None })
            .collect();
        let name = match violation.operation {
            Some(operation) => self.operation(instance, operation, span),
            None => instance.map_or("new", |var| self.var(var)).to_owned(),
        };
        Escape { violation, bound, steps, missed, span, instance, name }
    }

    fn var(&self, var: VarId) -> &'a str {
        &self.program.vars[var].name
    }

    fn selector(&self, at: Span) -> char {
        if self.sources.is_inline(at) { '.' } else { '#' }
    }

    /// An operation in the spelling of the text at `at`.
    fn operation(&self, instance: Option<VarId>, operation: OperationId, at: Span) -> String {
        let operation = &self.program.operations[operation];
        let selector = self.selector(at);
        match instance {
            Some(var) if operation.sole_instance != Some(var) => {
                format!("{}{selector}{}", self.var(var), operation.name)
            }
            _ => operation.name.clone(),
        }
    }

    fn error(&self, group: &[Escape]) -> Diagnostic {
        let first = &group[0];
        let mut error = Diagnostic::error(first.span, self.headline(group));
        let mut cause = None;
        let is_elsewhere = |escape: &&Escape| escape.span != first.span;
        for escape in
            std::iter::once(first).chain(group.iter().filter(is_elsewhere)).take(EXPLAINED)
        {
            if is_elsewhere(&escape) {
                error = error.note(escape.span, format!("`{}` comes from here", escape.name));
            }
            let route = self.route(escape);
            cause = cause.or(route.cause());
            let fresh: Vec<Note> = route
                .notes()
                .into_iter()
                .filter(|note| !error.notes.contains(note))
                .collect::<Vec<_>>();
            error.notes.extend(fresh);
        }
        let bound_note = match first.bound.kind {
            BoundKind::Region | BoundKind::Dirt { .. } => Some("the annotation is here"),
            BoundKind::ResourceCase => {
                Some("a resource answers at the top of the program, where no handler is left")
            }
            BoundKind::Export { .. } => {
                Some("Rust answers only the operations that an export's annotation lists")
            }
            BoundKind::Phrase => None,
        };
        if let Some(message) = bound_note {
            error = error.note(
                Some(first.bound.span).filter(|span| !span.in_prelude() && *span != first.span),
                message,
            );
        }
        error.help(self.help(group, cause))
    }

    fn headline(&self, group: &[Escape]) -> String {
        let names = listing(group.iter().map(|escape| format!("`{}`", escape.name)).collect());
        let (s, verb) = if group.len() == 1 { ("", "is") } else { ("s", "are") };
        match group[0].bound.kind {
            BoundKind::Region if group[0].instance.is_none() => {
                "this may be an instance that is not in the annotated region".to_owned()
            }
            BoundKind::Region => {
                format!("the instance{s} {names} {verb} not in the annotated region")
            }
            BoundKind::Dirt { .. } => {
                format!("the operation{s} {names} {verb} not in the annotated dirt")
            }
            BoundKind::ResourceCase => {
                format!("unhandled operation{s} {names} in a resource's case")
            }
            BoundKind::Export { var, .. } => {
                format!("unhandled operation{s} {names} in the exported `{}`", self.var(var))
            }
            BoundKind::Phrase => format!("unhandled operation{s} {names}"),
        }
    }
}

/// The earliest place on a trail that is in the user's text.
fn first_call(program: &Program, steps: &[Step]) -> Option<Span> {
    let place = |step: &Step| match *step {
        Step::Operation(span, _) | Step::Applied(span, _) | Step::Installed(span) => Some(span),
        Step::Passed { argument: span, .. } | Step::Stored(span) | Step::Checked(span) => {
            Some(span)
        }
        _ => None,
    };
    let first = steps.iter().filter_map(place).find(|&span| program.owns(span))?;
    match *steps {
        [Step::Operation(..), Step::Applied(call, None), ..] if contains(call, first) => Some(call),
        _ => Some(first),
    }
}

/// The variable on which the user's own text calls the operation.
fn called_on(steps: &[Step]) -> Option<VarId> {
    match steps.first() {
        Some(&Step::Operation(span, var)) if !span.in_prelude() => var,
        _ => None,
    }
}

fn contains(outer: Span, inner: Span) -> bool {
    outer.source == inner.source && outer.start <= inner.start && inner.end <= outer.end
}

/// `a`, `a and b`, or `a, b and c`.
fn listing(mut items: Vec<String>) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}
