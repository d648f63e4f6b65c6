//! The fix that ends each error.

use base::source::Span;
use base::typed::{Ground, Operation, Skeleton};

use super::route::{Cause, noun};
use super::{Escape, Explainer, listing};
use crate::effects::graph::BoundKind;
use crate::effects::trail::{ExtentKind, Leak, Way};

impl Explainer<'_> {
    pub(super) fn help(&self, group: &[Escape], cause: Option<Cause>) -> String {
        let it = if group.len() == 1 { "it" } else { "them" };
        let handler = self.state_handler(group).unwrap_or_else(|| {
            let cases: Vec<String> = group.iter().map(|escape| self.case(escape)).collect();
            format!("`handle ... with {}`", cases.join(" | "))
        });
        let leak = group[0].violation.leak;
        let names = || group.iter().map(|escape| escape.name.as_str());
        let listed = listing(names().map(|name| format!("`{name}`")).collect::<Vec<_>>());
        let nameable = group.iter().all(|escape| self.is_in_scope_at_bound(escape));
        match (group[0].bound.kind, cause) {
            (BoundKind::Region, _) if nameable => format!("add {listed} to the region, or leave the region out to have it inferred"),
            (BoundKind::Region, _) => "leave the region out to have it inferred".to_owned(),
            _ if leak.is_some_and(|leak| leak.way == Way::Foreign) => {
                "declare the instance with `instance`, and name it in the function instead of passing it".to_owned()
            }
            (_, Some(Cause::OtherRun(leak))) => stop_leak(leak, &handler),
            (BoundKind::Dirt { .. }, _) if nameable => format!("add {listed} to the dirt, or handle {it}: {handler}"),
            (BoundKind::Dirt { .. }, _) => "leave the dirt out to have it inferred".to_owned(),
            (BoundKind::ResourceCase, _) => format!("handle {it} inside the case: {handler}"),
            (BoundKind::Export { listable: true, .. }, None) if nameable && leak.is_none() => {
                let dirt = names().collect::<Vec<_>>().join(", ");
                format!("leave {it} to Rust with `! {{{dirt}}}` after the type that the calling function returns, or handle {it}: {handler}")
            }
            (BoundKind::Export { .. }, _) => format!("handle {it} inside the function that Rust is given: {handler}"),
            _ if group[0].instance.is_none() => format!("give the instance a name with `let`, and handle {it} there: {handler}"),
            (_, Some(Cause::OtherInstance)) => format!("put a handler for this instance around that one: {handler}"),
            (_, Some(Cause::Several)) => format!("handle each instance under its own name: {handler}"),
            (_, Some(Cause::OwnCase)) => format!("put a second handler around that one: {handler}"),
            (_, Some(Cause::Returned)) if nameable => format!("put a handler around the place where it runs: {handler}"),
            (_, Some(Cause::Returned)) => "call the function before the handler returns, and do not keep it for later".to_owned(),
            (_, None) if nameable => format!("put a handler around the call: {handler}"),
            (_, None) => format!("keep every use of the instance under a handler right after its `new`: {handler}"),
        }
    }

    /// Whether the annotation or the phrase that is the bound could name the instance.
    fn is_in_scope_at_bound(&self, escape: &Escape) -> bool {
        let Some(var) = escape.violation.name.var else { return false };
        let declared = self.program.instances.iter().any(|instance| instance.var == var);
        declared
            || (self.outline.top_level.contains(&var)
                && !follows(self.program.vars[var].span, escape.bound.span))
    }

    /// The prelude's `state`, if the escapes are those of one of its references.
    fn state_handler(&self, group: &[Escape]) -> Option<String> {
        let instance = group[0]
            .instance
            .filter(|&var| group.iter().all(|escape| escape.instance == Some(var)))?;
        let effect = &self.program.types[group[0].violation.name.effect?];
        let is_ref = effect.name == "ref" && effect.span.in_prelude();
        is_ref.then(|| format!("`with state {} INITIAL handle ...`", self.var(instance)))
    }

    /// An operation case that resumes with some value of the right type, if there is one.
    fn case(&self, escape: &Escape) -> String {
        let Some(operation) = escape.violation.operation else { return String::new() };
        let operation = &self.program.operations[operation];
        let head = match (operation.sole_instance, escape.instance) {
            (Some(_), _) => format!("effect ({} _)", operation.name),
            (None, Some(_)) => format!("{} _", escape.name),
            (None, None) => format!("NAME{}{} _", self.selector(escape.span), operation.name),
        };
        match self.some_result(operation) {
            Some(value) => format!("{head} k -> k {value}"),
            None => format!("{head} _ -> RESULT"),
        }
    }

    fn some_result(&self, operation: &Operation) -> Option<&'static str> {
        Some(match self.program.skeletons[operation.result.skeleton] {
            Skeleton::Ground(Ground::Empty) => return None,
            Skeleton::Ground(Ground::Int | Ground::Nat) => "0",
            Skeleton::Ground(Ground::Float) => "0.0",
            Skeleton::Ground(Ground::Bool) => "true",
            Skeleton::Ground(Ground::Unit) => "()",
            Skeleton::Ground(Ground::String) => "\"\"",
            Skeleton::Named(id, _) if id == self.program.list => "[]",
            Skeleton::Named(id, _) if id == self.program.option => "None",
            _ => "VALUE",
        })
    }
}

fn follows(later: Span, earlier: Span) -> bool {
    later.source == earlier.source && later.start > earlier.start
}

fn stop_leak(Leak { way, kind, .. }: Leak, handler: &str) -> String {
    let once = format!("make the instance once, outside the {}", noun(kind));
    match way {
        Way::Merged | Way::Foreign => "make the instances at the top level".to_owned(),
        Way::Late => {
            "make the instance first, before the references and calls that precede it".to_owned()
        }
        Way::Result if kind == ExtentKind::Unapplied => {
            "get each instance from a call of its own that has all the function's arguments"
                .to_owned()
        }
        Way::Result => format!("{once}, or keep it out of the result"),
        Way::Dirt => format!("handle all of its operations right after its `new`: {handler}"),
        Way::Outside => format!("{once}, or keep it out of references and operations from outside"),
    }
}
