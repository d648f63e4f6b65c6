//! The top level: it runs phrases in order, and has resources answer the operations that reach it.

use std::marker::PhantomData;

use super::machine::Machine;
use super::semantics::{Outcome, Semantics};
use super::world::{Stop, World};
use crate::data::{Data, Value, show};
use crate::shared::deep;
use crate::terms::{OperationId, Phrase, Program};

/// Runs `program` on the machine. With `echo`, it also prints the value of each term.
pub fn run(program: &Program, echo: bool, world: &mut World) -> Result<(), Stop> {
    let mut top = TopLevel::<Machine>::default();
    for phrase in &program.phrases {
        let value = top.phrase(phrase, world)?;
        if echo && phrase.pattern.is_none() {
            world.host.print(&format!("{}\n", show(&value, world.signature)))?;
        }
    }
    Ok(())
}

/// The semantics `S`, with the variables that the phrases so far have bound.
#[derive(Default)]
pub struct TopLevel<'t, S> {
    pub semantics: S,
    terms: PhantomData<&'t Program>,
}

impl<'t, S: Semantics<'t>> TopLevel<'t, S> {
    /// Runs `phrase` to its value, and binds its variables.
    pub fn phrase(&mut self, phrase: &'t Phrase, world: &mut World) -> Result<S::Value, Stop> {
        let outcome = self.semantics.evaluate(&phrase.term, world)?;
        let value = self.finish(outcome, world)?;
        if let Some(pattern) = &phrase.pattern {
            pattern.bind(&value, &mut |var, part| self.semantics.define(var, part));
        }
        Ok(value)
    }

    fn finish(
        &self,
        mut outcome: Outcome<S::Value, S::Continuation>,
        world: &mut World,
    ) -> Result<S::Value, Stop> {
        loop {
            match outcome {
                Outcome::Value(value) => return Ok(value),
                Outcome::Call { instance, operation, parameter, continuation } => {
                    let answer = self.answer(&instance, operation, parameter, world)?;
                    outcome = self.semantics.resume(&continuation, answer, world)?;
                }
            }
        }
    }

    /// What the resource of `instance` answers.
    pub fn answer(
        &self,
        instance: &S::Value,
        operation: OperationId,
        parameter: S::Value,
        world: &mut World,
    ) -> Result<S::Value, Stop> {
        let instance = instance.instance().ok_or(Stop::Stuck("an operation has no instance"))?;
        let found = instance.resource.as_ref().and_then(|cell| {
            let resource = cell.borrow();
            let (_, case) = resource.cases.iter().find(|case| case.0 == operation)?;
            Some((cell, case.clone(), resource.state.clone()))
        });
        let Some((cell, case, state)) = found else {
            let signature = world.signature;
            if let Some(&(_, label)) = signature.unanswered.iter().find(|it| it.0 == operation) {
                return Ok(Data::Label(label, None).into());
            }
            let name = instance.name.map_or("_", |var| &signature.vars[var]);
            return Err(Stop::Unhandled(format!(
                "{name}#{}",
                signature.operations[operation].name
            )));
        };
        // A case is pure, but it may use resources that it made itself.
        let outcome = self.semantics.apply(&case, Value::pair(parameter, state), world)?;
        let pair = deep(|| self.finish(outcome, world))?;
        let Some([answer, state]) = pair.data().map(Data::parts) else {
            return Err(Stop::Stuck("a resource's case returns no pair"));
        };
        cell.borrow_mut().state = state.clone();
        Ok(answer.clone())
    }
}
