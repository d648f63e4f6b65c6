//! What a handler's cases capture, as parameters for the copies that it makes.

use crate::ir::*;

/// The cases of a handler as the copies see them: over parameters for what they capture.
pub struct Captured {
    pub params: Vec<Var>,
    pub cases: Vec<Case>,
    /// Binds the parameters where the handler stood.
    pub bindings: Code,
}

impl Captured {
    pub fn new(program: &mut Program, handle: &Handle) -> Self {
        let environment = atoms(&handle.environment());
        let params = program.vars_like(&environment);
        let mut cases = handle.cases.clone();
        for atom in cases
            .iter_mut()
            .flat_map(|case| case.call.args.iter_mut().chain(Some(&mut case.instance)))
        {
            if let Some(place) = environment.iter().position(|captured| captured == atom) {
                *atom = Atom::Var(params[place]);
            }
        }
        let bindings = params
            .iter()
            .zip(environment)
            .map(|(&param, value)| Stmt::Let(param, Expr::Atom(value)));
        Self { bindings: Code(bindings.collect()), params, cases }
    }
}
