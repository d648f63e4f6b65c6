//! What evaluation needs from outside the term, and the ways in which it can stop short.

use std::cell::RefCell;

use eff_compiler::source::Sources;
use eff_compiler::table::Id;

use crate::data::{Data, Instance, InstanceId, Value};
use crate::shared::Shared;
use crate::terms::{New, OperationCase, OperationId, Place, Resource, Signature, VarId};

/// Why a computation has no result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// What the compiled program panics with.
    Fault { message: String, place: Place },
    /// The fuel ran out, which stands for bottom.
    OutOfFuel,
    /// An operation reached the top and no resource answers it. The effect system rules this out.
    Unhandled(String),
    /// No rule applies. The type system rules this out.
    Stuck(&'static str),
    /// The host cannot go on.
    Host(std::io::ErrorKind),
}

impl Stop {
    pub fn fault(message: &str, place: Place) -> Self {
        Self::Fault { message: message.to_owned(), place }
    }

    pub fn no_match(place: Place) -> Self {
        Self::fault("no case matches", place)
    }

    /// One line for the user. That of a fault is the compiled program's panic message.
    pub fn describe(&self, sources: &Sources) -> String {
        match self {
            Self::Fault { message, place: Some(span) } => {
                format!("{message} at {}", sources.position(*span))
            }
            Self::Fault { message, place: None } => message.clone(),
            Self::OutOfFuel => "evaluation takes too many steps".to_owned(),
            Self::Unhandled(operation) => format!("unhandled operation `{operation}`"),
            Self::Stuck(reason) => format!("evaluation is stuck: {reason}"),
            Self::Host(kind) => format!("input or output failed: {kind}"),
        }
    }
}

impl From<std::io::Error> for Stop {
    fn from(error: std::io::Error) -> Self {
        Self::Host(error.kind())
    }
}

/// The other end of the instance `std`, and of a law's questions.
pub trait Host {
    fn print(&mut self, text: &str) -> Result<(), Stop>;

    /// The next line of input without its ending, and empty at the end.
    fn read_line(&mut self) -> Result<String, Stop> {
        Ok(String::new())
    }

    /// The primitive `choose`.
    fn choose(&mut self, _place: &str, _forms: &str) -> Result<i64, Stop> {
        Err(Stop::Stuck("no law is being tested"))
    }

    /// The primitive `observe`.
    fn observe(&mut self, _event: &str) -> Result<String, Stop> {
        Err(Stop::Stuck("no law is being tested"))
    }
}

/// Gathers what is printed.
impl Host for String {
    fn print(&mut self, text: &str) -> Result<(), Stop> {
        self.push_str(text);
        Ok(())
    }
}

/// The state of one run that lies outside its terms: the host, the fuel and the fresh names.
pub struct World<'w> {
    pub signature: &'w Signature,
    pub host: &'w mut dyn Host,
    pub random: fastrand::Rng,
    /// How much more work evaluation may do. The rewriting semantics pay for each rule, and the
    /// others for each function or continuation that they enter.
    pub fuel: u64,
    /// The place in the user's program from which the prelude was last reached, if that is tracked.
    pub(super) place: Place,
    instances: u32,
    serials: u32,
    vars: usize,
}

impl<'w> World<'w> {
    pub fn new(signature: &'w Signature, host: &'w mut dyn Host) -> Self {
        Self {
            signature,
            host,
            random: fastrand::Rng::new(),
            fuel: u64::MAX,
            place: None,
            instances: signature.instances.len() as u32,
            serials: 0,
            vars: signature.vars.len(),
        }
    }

    #[must_use]
    pub fn with_fuel(self, fuel: u64) -> Self {
        Self { fuel, ..self }
    }

    pub(super) fn burn(&mut self) -> Result<(), Stop> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Stop::OutOfFuel)?;
        Ok(())
    }

    pub(super) fn fresh_var(&mut self) -> VarId {
        self.vars += 1;
        VarId::from_index(self.vars - 1)
    }

    /// Numbers the variables and instances made from now on from 1. No term may be in progress.
    pub fn restart_names(&mut self) {
        self.vars = self.signature.vars.len();
        self.serials = 0;
    }

    pub(super) fn fresh_instance<V: Value>(
        &mut self,
        new: &New,
        resource: Option<Resource<V>>,
    ) -> Result<V, Stop> {
        let id = InstanceId(self.instances);
        self.instances =
            id.0.checked_add(1).ok_or_else(|| Stop::fault("too many instances", None))?;
        let serial = (!new.top_level).then(|| {
            self.serials += 1;
            self.serials
        });
        let instance =
            Instance { id, name: new.name, serial, resource: resource.map(RefCell::new) };
        Ok(Data::Instance(Shared::new(instance)).into())
    }
}

/// The first of `cases` for `instance#operation` whose pattern matches `parameter`. Each case comes
/// with the value of its own instance.
///
/// # Errors
/// If there are cases for the operation and none matches: such a call is not forwarded.
pub(super) fn find_case<'c, 'v, V: Value + 'v>(
    cases: impl Iterator<Item = (&'c OperationCase, &'v V)>,
    (instance, operation, parameter): (&V, OperationId, &V),
) -> Result<Option<&'c OperationCase>, Stop> {
    let identity = |value: &V| {
        let instance = value.instance().ok_or(Stop::Stuck("an operation has no instance"));
        instance.map(|instance| instance.id)
    };
    let mut last = None;
    for (case, handled) in cases.filter(|(case, _)| case.operation == operation) {
        if identity(handled)? == identity(instance)? {
            if case.parameter.matches(parameter) {
                return Ok(Some(case));
            }
            last = Some(case);
        }
    }
    last.map_or(Ok(None), |case| Err(Stop::no_match(case.place)))
}
