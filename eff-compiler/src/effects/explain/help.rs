//! The fix that ends each error.

use super::route::Cause;
use super::{Escape, Explainer, listing};
use crate::effects::graph::{BoundKind, ScopeKind, Way};
use crate::effects::trail::Miss;
use crate::typed::{Ground, Operation, Skeleton};

impl Explainer<'_> {
    pub(super) fn help(&self, group: &[Escape], cause: Option<Cause>) -> String {
        let it = if group.len() == 1 { "it" } else { "them" };
        let cases = group.iter().map(|escape| self.case(escape)).collect::<Vec<_>>().join(" | ");
        let handler = match self.state_handler(group) {
            Some(handler) => handler,
            None => format!("`handle ... with {cases}`"),
        };
        let leak = group[0].violation.instance.leak;
        let listed =
            || listing(group.iter().map(|escape| format!("`{}`", self.item(escape))).collect());
        let nameable = group.iter().all(|escape| escape.violation.instance.name.is_some());
        match (group[0].bound.kind, cause) {
            (BoundKind::Region, _) if nameable => format!("add {} to the region, or leave the region out to have it inferred", listed()),
            (BoundKind::Region, _) => "leave the region out to have it inferred".to_owned(),
            _ if leak.is_some_and(|leak| leak.way == Way::Foreign) => {
                "declare the instance with `instance`, and name it in the function instead of passing it".to_owned()
            }
            (_, Some(Cause::Missed(Miss::Leaked(leak)))) => match (leak.way, leak.scope) {
                (_, ScopeKind::Resumable) => "make the instance first, before the references and calls that precede it".to_owned(),
                (Way::Result, ScopeKind::Body) => "call the function with all its arguments wherever an instance is needed".to_owned(),
                (Way::Dirt, _) => format!("handle all of its operations right after its `new`: {handler}"),
                _ => "make the instance once, at the top level, or keep it under a handler that is next to its `new`".to_owned(),
            },
            (BoundKind::Dirt, _) if nameable => format!("add {} to the dirt, or handle {it}: {handler}", listed()),
            (BoundKind::Dirt, _) => format!("leave the dirt out to have it inferred, or handle {it}: {handler}"),
            (BoundKind::ResourceCase, _) => format!("handle {it} inside the case: {handler}"),
            (BoundKind::Export(_), None) if nameable && leak.is_none() => {
                let items: Vec<String> = group.iter().map(|escape| self.item(escape)).collect();
                format!("handle {it} with {handler}, or leave {it} to Rust by annotating the function's result with `! {{{}}}`", items.join(", "))
            }
            (_, Some(Cause::OtherInstance)) => format!("put a handler for this instance around that one: {handler}"),
            (_, Some(Cause::Missed(Miss::Several(_)))) => format!("handle each instance under its own name: {handler}"),
            (_, Some(Cause::OwnCase)) => format!("put a second handler around that one: {handler}"),
            (_, Some(Cause::Returned)) => format!("put a handler around the place where it runs: {handler}"),
            (_, None) if leak.is_some() => format!("handle {it} right after the `new`, and keep the instance under that handler: {handler}"),
            (_, None) => format!("put a handler around the call: {handler}"),
        }
    }

    /// How an annotation lists the instance or the operation.
    fn item(&self, escape: &Escape) -> String {
        escape.name.clone()
    }

    /// The prelude's `state`, if the escapes are those of one of its references.
    fn state_handler(&self, group: &[Escape]) -> Option<String> {
        let instance = group[0]
            .instance
            .filter(|&var| group.iter().all(|escape| escape.instance == Some(var)))?;
        let effect = &self.program.types[group[0].violation.instance.effect?];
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
            (None, None) => format!("INSTANCE{}{} _", self.selector(escape.span), operation.name),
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
