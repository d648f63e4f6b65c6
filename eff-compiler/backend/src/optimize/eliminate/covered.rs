//! The operations on local instances that are sure to be taken by the handler just around them.
//!
//! A parameter is *covered* for an operation if every chain of calls that binds it starts at the body
//! of a handler, which passes an instance that it has a case of that operation for.

use base::table::Table;
use indexmap::{IndexMap, IndexSet};

use crate::graph::{Graph, reached};
use crate::ir::*;
use crate::rewrite::prune::Live;

base::id! {
    /// A parameter that is the identity of an instance.
    Param
}

pub struct Covered {
    params: IndexMap<(FnId, Var), Param>,
    /// For each operation that has a case on a local instance, the parameters that are not.
    open: IndexMap<OpId, Table<Param, bool>>,
}

impl Covered {
    pub fn new(program: &Program, live: &Live) -> Self {
        let (mut params, mut passes_to) = (IndexMap::new(), Graph::<Param>::default());
        for function in live.functions() {
            let instances =
                program.functions[function].params.iter().filter(|var| var.ty == Ty::Instance);
            params.extend(instances.map(|&var| ((function, var), passes_to.push(Vec::new()))));
        }
        let bound = |call: &Call| {
            let vars = program.functions[call.function].params.iter().zip(&call.args);
            Vec::from_iter(
                vars.filter_map(|(&var, &arg)| Some((*params.get(&(call.function, var))?, arg))),
            )
        };
        // The functions that are called from anywhere, and what the bodies of handlers are given.
        let (mut unknown, mut given) = (IndexSet::<_>::from_iter(program.roots()), Vec::new());
        let (mut open, mut ops) = (Vec::new(), IndexSet::new());
        for function in live.functions() {
            program.functions[function].body.exprs(&mut |expr| match expr {
                Expr::Call(call) => {
                    for (param, arg) in bound(call) {
                        match arg.var().and_then(|var| params.get(&(function, var))) {
                            Some(&source) => passes_to[source].push(param),
                            None => open.push(param),
                        }
                    }
                }
                Expr::Construct(data, tag, _) => {
                    unknown.extend(program.data[*data].variants[*tag].function)
                }
                Expr::Handle(handle) => {
                    unknown.extend(handle.cases.iter().map(|case| case.call.function));
                    unknown.insert(handle.value.function);
                    for (param, arg) in bound(&handle.body) {
                        let cases = handle
                            .cases
                            .iter()
                            .filter(|case| arg.var().is_some() && case.instance == arg);
                        let taken: Vec<_> = cases.map(|case| case.op).collect();
                        ops.extend(taken.iter().copied());
                        given.push((param, taken));
                    }
                }
                _ => {}
            });
        }
        open.extend(
            params
                .iter()
                .filter(|((function, _), _)| unknown.contains(function))
                .map(|(_, &param)| param),
        );
        let open = ops.into_iter().map(|op| {
            let others =
                given.iter().filter(|(_, taken)| !taken.contains(&op)).map(|given| given.0);
            (op, reached(&passes_to, others.chain(open.iter().copied())))
        });
        Self { open: open.collect(), params }
    }

    /// For an operation that this function calls.
    pub fn contains(&self, function: FnId, perform: &Perform) -> bool {
        let param = perform.instance.var().and_then(|var| self.params.get(&(function, var)));
        param.zip(self.open.get(&perform.op)).is_some_and(|(&param, open)| !open[param])
    }
}
