//! The notes of an error: the way from a call to the bound that it breaks.

use super::{Escape, Explainer, contains};
use crate::diagnostic::Note;
use crate::effects::graph::{Leak, ScopeKind, Way};
use crate::effects::trail::{HandlerId, Miss, Step};
use crate::limits;
use crate::source::Span;
use crate::typed::VarId;

/// Notes kept at each end of a long way.
const ENDS: usize = 3;

/// Why a handler with a case for the operation did not take it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    OtherInstance,
    OwnCase,
    Returned,
    Missed(Miss),
}

#[derive(Default)]
pub struct Route {
    pub notes: Vec<Note>,
    /// That of the first handler that nearly took the call.
    pub cause: Option<Cause>,
    /// The notes that tell of that handler, which are never cut.
    essential: Vec<usize>,
}

impl Route {
    fn note(&mut self, span: Span, message: String) {
        let note = Note { message, span: Some(span) };
        if !span.in_prelude() && self.notes.last() != Some(&note) {
            self.notes.push(note);
        }
    }

    fn near_miss(&mut self, cause: Cause, span: Span, message: String) {
        if *self.cause.get_or_insert(cause) == cause && self.essential.len() < 2 {
            self.essential.push(self.notes.len());
        }
        self.note(span, message);
    }

    fn shorten(&mut self) {
        let count = self.notes.len();
        let kept =
            |index: usize| index < ENDS || index + ENDS >= count || self.essential.contains(&index);
        let cut = (0..count).filter(|&index| !kept(index)).count();
        if cut > 1 {
            let mut notes: Vec<Note> = (0..count)
                .filter(|&index| kept(index))
                .map(|index| self.notes[index].clone())
                .collect();
            notes.insert(
                notes.len() - ENDS,
                Note { message: format!("{cut} more steps are not shown"), span: None },
            );
            self.notes = notes;
        }
    }
}

impl Explainer<'_> {
    pub(super) fn route(&self, escape: &Escape) -> Route {
        let mut route = Route::default();
        self.introduce(escape, &mut route);
        // The latest of the user's terms on the way, which stands in for the prelude's.
        let (mut place, mut shown_call) = (escape.span, escape.span);
        let mut carrier = "function";
        for &step in &escape.steps {
            let visible = |span: Span| if span.in_prelude() { place } else { span };
            match step {
                Step::Listed(span) => {
                    route.note(span, format!("this annotation lists `{}`", escape.name))
                }
                Step::Applied(call, callee) if call != shown_call && !call.in_prelude() => {
                    let through = callee.map_or("this call".to_owned(), |var| {
                        format!("this call of `{}`", self.var(var))
                    });
                    route.note(call, format!("it gets out through {through}"));
                    (place, shown_call, carrier) = (call, call, "function");
                }
                Step::Passed { argument, call, callee } if !call.in_prelude() => {
                    let action = match callee
                        .map(|var| (self.var(var), self.program.vars[var].span.in_prelude()))
                    {
                        Some((":=" | "ref", true)) => "stored in a reference".to_owned(),
                        Some((name, _)) => format!("passed to `{name}`"),
                        None => "passed as an argument".to_owned(),
                    };
                    let span = if contains(argument, place) { call } else { argument };
                    route.note(span, format!("the {carrier} that calls it is {action} here"));
                    (place, shown_call) = (call, call);
                }
                Step::Stored(span) => {
                    route.note(span, format!("the {carrier} that calls it is stored in this value"))
                }
                Step::Captured(span) if !span.in_prelude() => {
                    carrier = "continuation";
                    route.note(span, "the call is part of this continuation".to_owned());
                }
                Step::Handled(span) | Step::Installed(span) => place = visible(span),
                Step::Returned(span, Some(handler)) if self.has_case(escape, handler) => {
                    let message = format!(
                        "the {carrier} is part of this handler's result, so it runs after the handler has returned"
                    );
                    route.near_miss(Cause::Returned, visible(span), message);
                }
                Step::InCase(handler, span) if self.has_case(escape, handler) => {
                    let message =
                        "the call is in the handler's own case, which runs outside that handler";
                    route.near_miss(Cause::OwnCase, visible(span), message.to_owned());
                }
                Step::Forwarded(handler) => self.other_instance(escape, handler, place, &mut route),
                Step::Missed(case, miss) => self.missed(escape, visible(case), miss, &mut route),
                _ => {}
            }
        }
        if route.cause.is_none() {
            self.written_inside(escape, &mut route);
        }
        route.shorten();
        route
    }

    /// Says which instance is meant, unless the call shows that.
    fn introduce(&self, escape: &Escape, route: &mut Route) {
        let instance = &escape.violation.instance;
        let called_on = match escape.steps.first() {
            Some(&Step::Operation(span, var)) if !span.in_prelude() => var,
            _ => None,
        };
        let message = match (called_on, instance.name) {
            _ if instance.effect.is_none() => {
                "its instance comes from here, and may be any".to_owned()
            }
            (Some(alias), Some(name)) if alias != name => {
                format!("`{}` may be `{}`, the instance made here", self.var(alias), self.var(name))
            }
            (_, None) => "its instance is made here".to_owned(),
            _ => return,
        };
        route.note(instance.made_at, message);
    }

    /// The cases of a handler for the escaping operation, on any instance.
    fn cases(
        &self,
        escape: &Escape,
        handler: HandlerId,
    ) -> impl Iterator<Item = (Span, Option<VarId>)> {
        let operation = escape.violation.operation;
        let cases =
            self.handlers.cases[handler].iter().filter(move |case| Some(case.0) == operation);
        cases.map(|&(_, span, var)| (span, var))
    }

    /// Whether the handler has a case that is not plainly for another instance.
    fn has_case(&self, escape: &Escape, handler: HandlerId) -> bool {
        let is_other =
            |var: VarId| self.handlers.named.contains(&var) && Some(var) != escape.instance;
        self.cases(escape, handler).any(|(_, var)| !var.is_some_and(is_other))
    }

    fn other_instance(&self, escape: &Escape, handler: HandlerId, place: Span, route: &mut Route) {
        let is_missed = |(span, _): (Span, _)| {
            escape.steps.iter().any(|step| matches!(step, Step::Missed(case, _) if *case == span))
        };
        let Some((span, var)) = self.cases(escape, handler).next() else { return };
        if self.cases(escape, handler).any(is_missed) {
            return;
        }
        let (span, message) = match var {
            _ if span.in_prelude() => (place, "this handler is for another instance".to_owned()),
            Some(var) if Some(var) != escape.instance => {
                (span, format!("this case is for another instance, `{}`", self.var(var)))
            }
            _ => (span, "this case is for another instance".to_owned()),
        };
        route.near_miss(Cause::OtherInstance, span, message);
    }

    fn missed(&self, escape: &Escape, case: Span, miss: Miss, route: &mut Route) {
        let cause = Cause::Missed(miss);
        match miss {
            Miss::Several(other) => {
                let own = escape.violation.instance.name;
                let candidates = match own.zip(other) {
                    Some((own, other)) if own != other => {
                        format!(", such as `{}` or `{}`", self.var(own), self.var(other))
                    }
                    _ => String::new(),
                };
                let message = format!(
                    "this is not sure to take the call: its instance may be one of several{candidates}"
                );
                route.near_miss(cause, case, message);
            }
            Miss::Leaked(leak) => {
                let message = "this is not sure to take the call: its instance may come from another run of the same `new`";
                route.near_miss(cause, case, message.to_owned());
                let span = if leak.span.in_prelude() {
                    escape.violation.instance.made_at
                } else {
                    leak.span
                };
                route.near_miss(cause, span, describe(leak));
            }
        }
    }

    /// A function that is written under a handler, and called elsewhere.
    fn written_inside(&self, escape: &Escape, route: &mut Route) {
        let around = |&&(handler, body, _): &&(HandlerId, Span, Span)| {
            contains(body, escape.span) && self.has_case(escape, handler)
        };
        if let Some(&(_, _, whole)) = self.handlers.installed.iter().find(around)
            && !escape.steps.contains(&Step::Handled(whole))
        {
            let message = "the function is written under this handler, but runs after the handler has returned";
            route.near_miss(Cause::Returned, whole, message.to_owned());
        }
    }
}

fn describe(leak: Leak) -> String {
    let scope = match leak.scope {
        ScopeKind::Once | ScopeKind::Function => "this function",
        ScopeKind::Body if leak.way == Way::Result => {
            return "the instance leaks: this function returns it, and may be called many times"
                .to_owned();
        }
        ScopeKind::Body => "this function",
        ScopeKind::Loop => "this loop",
        ScopeKind::Handled => "this handled computation, which may be resumed many times,",
        ScopeKind::Case => "this case",
        ScopeKind::Resumable => {
            let when = "it is made after a call that may return many times";
            return format!(
                "the instance leaks: {when}, and outlives its block or is kept in something older"
            );
        }
    };
    match leak.way {
        Way::Result => format!("the instance leaks from {scope} in its result"),
        Way::Dirt => {
            format!("the instance leaks from {scope} in an operation that is not handled there")
        }
        Way::Signature => {
            format!("the instance leaks from {scope} through a reference or another operation")
        }
        Way::Reentry => format!(
            "the instance leaks: {} may run inside itself, and hand it from one run to another",
            scope.trim_end_matches(',')
        ),
        Way::Merged => format!(
            "this definition exposes over {} instances, too many to tell apart",
            limits::SCHEME_INSTANCES
        ),
        Way::Foreign => "Rust may supply any instance here".to_owned(),
    }
}
