//! The notes of an error: the way from a call to the bound that it breaks.

use std::mem::take;

use base::diagnostic::Note;
use base::limits;
use base::source::Span;
use base::typed::VarId;

use super::{Escape, Explainer, called_on, contains};
use crate::effects::rules::Installation;
use crate::effects::trail::{ExtentKind, HandlerId, Leak, Miss, Step, Way};

/// Notes kept at each end of a long way.
const ENDS: usize = 3;

/// Why a handler with a case for the operation did not take it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    OtherInstance,
    OwnCase,
    Returned,
    Several,
    OtherRun(Leak),
}

/// The notes in order, each with the near miss that it tells of.
#[derive(Default)]
pub struct Route(Vec<(Note, Option<Cause>)>);

impl Route {
    /// The first reason that concerns the right instance, or else the first. If the call comes after
    /// its own handler has returned, the handlers of other runs are beside the point.
    pub fn cause(&self) -> Option<Cause> {
        let causes = self.0.iter().filter_map(|(_, cause)| *cause);
        causes.min_by_key(|cause| match cause {
            Cause::OwnCase | Cause::Returned | Cause::Several => 0,
            Cause::OtherRun(_) => 1,
            Cause::OtherInstance => 2,
        })
    }

    /// Both ends of the way, and the nearest miss.
    pub fn notes(self) -> Vec<Note> {
        let nearest = self.cause();
        let is_distraction = |cause: Option<Cause>| {
            matches!(cause, Some(Cause::OtherInstance | Cause::OtherRun(_))) && cause != nearest
        };
        let all =
            self.0.into_iter().filter(|(_, cause)| !is_distraction(*cause)).collect::<Vec<_>>();
        let (count, mut notes, mut cut) = (all.len(), Vec::new(), 0);
        let miss = all.iter().position(|(_, cause)| cause.is_some() && *cause == nearest);
        for (index, (note, cause)) in all.into_iter().enumerate() {
            let tells_why = cause == nearest && miss.is_some_and(|first| index <= first + 2);
            if count > 2 * ENDS + 1 && (ENDS..count - ENDS).contains(&index) && !tells_why {
                cut += 1;
                continue;
            }
            if cut > 0 {
                let steps = if cut == 1 { "step is" } else { "steps are" };
                notes.push(Note {
                    message: format!("{} {steps} not shown", take(&mut cut)),
                    span: None,
                });
            }
            notes.push(note);
        }
        notes
    }

    fn note(&mut self, span: Span, message: impl Into<String>) {
        self.add(None, span, message.into());
    }

    fn near_miss(&mut self, cause: Cause, span: Span, message: impl Into<String>) {
        self.add(Some(cause), span, message.into());
    }

    fn add(&mut self, cause: Option<Cause>, span: Span, message: String) {
        let entry = (Note { message, span: Some(span) }, cause);
        if !span.in_prelude() && self.0.last() != Some(&entry) {
            self.0.push(entry);
        }
    }
}

impl Explainer<'_> {
    pub(super) fn route(&self, escape: &Escape) -> Route {
        let mut route = Route::default();
        self.introduce(escape, &mut route);
        // The latest of the user's terms on the way, which stands in for the prelude's.
        let (mut place, mut shown_call) = (escape.span, escape.span);
        let function =
            if escape.violation.operation.is_some() { "the function that calls it" } else { "it" };
        let (mut carrier, mut under) = (function, None);
        for &step in &escape.steps {
            let visible = |span: Span| if span.in_prelude() { place } else { span };
            match step {
                Step::Listed(span) => {
                    route.note(span, format!("this annotation lists `{}`", escape.name))
                }
                Step::Applied(call, callee) if call != shown_call && !call.in_prelude() => {
                    let of =
                        callee.map(|var| format!(" of `{}`", self.var(var))).unwrap_or_default();
                    route.note(call, format!("it gets out through this call{of}"));
                    (place, shown_call, carrier) = (call, call, function);
                }
                Step::Passed { argument, call, callee } if !call.in_prelude() => {
                    let message = format!("{carrier} is {} here", self.fate(callee));
                    route.note(if contains(argument, place) { call } else { argument }, message);
                    (place, shown_call) = (call, call);
                }
                Step::Stored(span) => {
                    route.note(span, format!("{carrier} is stored in this value"))
                }
                Step::Captured(span) if !span.in_prelude() => {
                    carrier = "the continuation";
                    route.note(span, "the call is part of this continuation");
                }
                Step::Handled(id) => {
                    let installation = &self.outline.installations[id];
                    (place, under) = (visible(installation.head), Some(installation));
                }
                Step::Installed(span) => place = visible(span),
                Step::Returned(id)
                    if let Some(span) = self.case_in(escape, &self.outline.installations[id]) =>
                {
                    let message = format!(
                        "{carrier} is in this handler's result, so it runs after the handler has returned"
                    );
                    route.near_miss(Cause::Returned, visible(span), message);
                }
                Step::InCase(handler, span) if self.case_for(escape, handler).is_some() => {
                    let message =
                        "the call is in the handler's own case, which runs outside that handler";
                    route.near_miss(Cause::OwnCase, visible(span), message);
                }
                Step::Forwarded(handler) => {
                    self.other_instance(escape, handler, under, place, &mut route)
                }
                Step::Missed(case, _, miss) if case.in_prelude() => {
                    self.missed(escape, ("handler", place), miss, &mut route)
                }
                Step::Missed(case, _, miss) => {
                    self.missed(escape, ("case", case), miss, &mut route)
                }
                _ => {}
            }
        }
        if route.cause().is_none() {
            self.written_inside(escape, &mut route);
        }
        route
    }

    fn fate(&self, callee: Option<VarId>) -> String {
        match callee.map(|var| (self.var(var), self.program.vars[var].span.in_prelude())) {
            Some((":=" | "ref", true)) => "stored in a reference".to_owned(),
            Some(("!", true)) => "read from a reference".to_owned(),
            Some((name, _)) => format!("passed to `{name}`"),
            None => "passed as an argument".to_owned(),
        }
    }

    /// Says which instance is meant, unless the call shows that.
    fn introduce(&self, escape: &Escape, route: &mut Route) {
        let instance = &escape.violation.name;
        let message = match (called_on(&escape.steps), instance.var) {
            _ if instance.effect.is_none() => {
                "its instance comes from here, and may be any".to_owned()
            }
            (Some(alias), Some(name)) if self.var(alias) != self.var(name) => {
                format!("`{}` may be `{}`, the instance made here", self.var(alias), self.var(name))
            }
            (_, None) => "its instance is made here".to_owned(),
            (Some(alias), Some(name)) if alias != name => "its instance is made here".to_owned(),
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
            self.outline.handlers[handler].iter().filter(move |case| Some(case.0) == operation);
        cases.map(|&(_, span, var)| (span, var))
    }

    fn is_other(&self, escape: &Escape, var: VarId) -> bool {
        self.outline.named.contains(&var) && Some(var) != escape.instance
    }

    /// A case of the handler that is not plainly for another instance.
    fn case_for(&self, escape: &Escape, handler: HandlerId) -> Option<Span> {
        let mut cases = self.cases(escape, handler);
        cases
            .find(|(_, var)| !var.is_some_and(|var| self.is_other(escape, var)))
            .map(|(span, _)| span)
    }

    /// The instance that a handler was made for, unless that may be the escaping one.
    fn given_other(&self, escape: &Escape, installation: &Installation) -> Option<VarId> {
        let mut given = installation.given.iter().copied();
        let other = given.clone().find(|&var| self.is_other(escape, var));
        other.filter(|_| given.all(|var| Some(var) != escape.instance))
    }

    /// Where an installed handler shows that it is meant for the escaping operation.
    fn case_in(&self, escape: &Escape, installation: &Installation) -> Option<Span> {
        let case = self.case_for(escape, installation.handler?)?;
        let span = if contains(installation.head, case) { case } else { installation.head };
        self.given_other(escape, installation).is_none().then_some(span)
    }

    fn other_instance(
        &self,
        escape: &Escape,
        handler: HandlerId,
        under: Option<&Installation>,
        place: Span,
        route: &mut Route,
    ) {
        let Some((case, var)) = self.cases(escape, handler).next() else { return };
        let is_missed = |(span, _)| escape.missed.contains(&span);
        if self.cases(escape, handler).any(is_missed) {
            return;
        }
        let (what, span, var) = if contains(place, case) {
            ("case", case, var.filter(|&var| Some(var) != escape.instance))
        } else {
            let given = under.and_then(|installation| self.given_other(escape, installation));
            ("handler", place, var.filter(|&var| self.is_other(escape, var)).or(given))
        };
        let which = var.map(|var| format!(", `{}`", self.var(var))).unwrap_or_default();
        route.near_miss(
            Cause::OtherInstance,
            span,
            format!("this {what} is for another instance{which}"),
        );
    }

    fn missed(&self, escape: &Escape, (what, span): (&str, Span), miss: Miss, route: &mut Route) {
        let instance = &escape.violation.name;
        let doubt = format!("this {what} is not sure to take the call: its instance may");
        match miss {
            Miss::Several(other) => {
                let pair = instance.var.zip(other).filter(|(own, other)| own != other);
                let examples = pair.map(|(own, other)| {
                    format!(", such as `{}` or `{}`", self.var(own), self.var(other))
                });
                let message = format!("{doubt} be one of several{}", examples.unwrap_or_default());
                route.near_miss(Cause::Several, span, message);
            }
            Miss::OtherRun(_, leak) => {
                let Some(leak) = escape.violation.leak.or(leak) else { return };
                let cause = Cause::OtherRun(leak);
                if leak.way == Way::Foreign {
                    return route.near_miss(cause, span, format!("{doubt} be any"));
                }
                route.near_miss(
                    cause,
                    span,
                    format!("{doubt} come from another run of the same `new`"),
                );
                let place = if leak.span.in_prelude() { instance.made_at } else { leak.span };
                route.near_miss(cause, place, describe(leak));
                if let Some((span, callee)) = self.handed_over(leak) {
                    route.near_miss(
                        cause,
                        span,
                        format!("the instance is {} here", self.fate(callee)),
                    );
                }
            }
        }
    }

    /// The last argument in the user's text by which an instance went to something older.
    fn handed_over(&self, leak: Leak) -> Option<(Span, Option<VarId>)> {
        let steps = self.graph.trails.steps(leak.trail).into_iter().rev();
        let mut passed = steps.filter(|_| matches!(leak.way, Way::Outside | Way::Late));
        passed.find_map(|step| match step {
            Step::Passed { call, callee, .. } if !call.in_prelude() => Some((call, callee)),
            _ => None,
        })
    }

    /// A function that is written under a handler, and called elsewhere.
    fn written_inside(&self, escape: &Escape, route: &mut Route) {
        let installations = &self.outline.installations;
        let passed = |body: Span| {
            escape
                .steps
                .iter()
                .any(|step| matches!(step, Step::Handled(id) if installations[*id].body == body))
        };
        let around = installations
            .iter()
            .filter(|(_, each)| contains(each.body, escape.span) && !passed(each.body));
        if let Some(span) = around.filter_map(|(_, each)| self.case_in(escape, each)).next() {
            let message = "the function is written under this handler, but runs after the handler has returned";
            route.near_miss(Cause::Returned, span, message);
        }
    }
}

fn describe(Leak { way, kind, .. }: Leak) -> String {
    let from = format!("the instance leaks from this {}", noun(kind));
    match way {
        Way::Merged | Way::Foreign => format!(
            "this definition exposes over {} instances, too many to tell apart",
            limits::SCHEME_INSTANCES
        ),
        Way::Late => "the instance leaks: it is made after a call that may return many times, \
            and is kept in something older than that call"
            .to_owned(),
        Way::Result if kind == ExtentKind::Unapplied => {
            "the instance leaks: this function returns it, and may be called many times".to_owned()
        }
        Way::Result => format!("{from} in its result"),
        Way::Dirt => format!("{from} in an operation that is not handled there"),
        Way::Outside => format!("{from} into something from outside, which could keep it"),
    }
}

pub fn noun(kind: ExtentKind) -> &'static str {
    match kind {
        ExtentKind::Whole | ExtentKind::Function | ExtentKind::Unapplied => "function",
        ExtentKind::Loop => "loop",
        ExtentKind::Handled => "handled computation",
        ExtentKind::Case => "case",
    }
}
