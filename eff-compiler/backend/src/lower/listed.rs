//! The operations that exports leave to Rust.
//!
//! Each has a resource of its own, which asks the host, and pauses the program if the host has no
//! answer yet. A call is given that resource in place of the instance's if Rust is to answer it.

use base::typed::{ExportType, OperationId, VarId};
use indexmap::IndexMap;

use super::{Global, Lowerer};
use crate::interface::{Operation, Shape};
use crate::ir::*;

#[derive(Default)]
pub struct Listing {
    /// In the order of the interface's operations.
    pub operations: Vec<Listed>,
    /// For each of their symbols, the function that chooses between Rust and the resource.
    routes: IndexMap<OpId, FnId>,
}

pub struct Listed {
    pub instance: VarId,
    pub operation: OperationId,
    op: OpId,
    resource: Atom,
}

impl Listed {
    /// The tag of its resource, if it has this symbol.
    pub fn tag_for(&self, op: OpId) -> Option<Tag> {
        if let Atom::Const(Const::Tag(_, tag)) = self.resource {
            (self.op == op).then_some(tag)
        } else {
            None
        }
    }
}

impl Lowerer<'_> {
    pub(super) fn list_operations(&mut self, exports: &[ExportType]) {
        for &(instance, operation) in exports.iter().flat_map(|export| &export.operations).flatten()
        {
            if self.listed_place(instance, operation).is_none() {
                self.list_operation(instance, operation);
            }
        }
    }

    /// `None` if Rust has no types for the operation.
    pub(super) fn listed_place(&self, instance: VarId, operation: OperationId) -> Option<usize> {
        self.listed
            .operations
            .iter()
            .position(|each| (each.instance, each.operation) == (instance, operation))
    }

    /// A type for a value that is either there or awaited.
    pub(super) fn pausable(&mut self, ty: Ty) -> DataId {
        let data = self.program.new_data("pausable", DataKind::Outcome);
        self.program.add_variant(data, "ready", vec![ty]);
        self.program.add_variant(data, "paused", Vec::new());
        data
    }

    /// What Rust gets for an operation's parameter: the parts of a tuple, and nothing for `()`.
    pub(super) fn spread(&mut self, parameter: Ty) -> Vec<Ty> {
        match self.shape(parameter) {
            Shape::UNIT => Vec::new(),
            Shape::Tuple(_) => self.fields(parameter.data(), 0),
            _ => vec![parameter],
        }
    }

    pub(super) fn spread_value(&mut self, parameter: Atom) -> Vec<Atom> {
        match self.spread(parameter.ty()).len() {
            0 => Vec::new(),
            1 => vec![parameter],
            _ => self.unpack(parameter),
        }
    }

    fn list_operation(&mut self, instance: VarId, operation: OperationId) {
        let (var, declared) = (&self.source.vars[instance], &self.source.operations[operation]);
        let effect = self.ty(var.skeleton).data();
        let op = self.op(effect, operation);
        let Op { parameter, result, .. } = self.program.ops[op];
        if [parameter, result].iter().any(|&ty| self.sealed(ty).is_some() || self.has_inferred(ty))
        {
            return;
        }
        let params = self.spread(parameter);
        let answer = self.pausable(result);
        let host = self.host(&params, Ty::Data(answer));
        self.program.hosts[host].is_hot = true;
        let ask =
            self.lift(&declared.name, &[], (&[parameter, Ty::Site], result), &mut |this, args| {
                let args = this.spread_value(args[0]);
                let answer = this.prim(Ty::Data(answer), Prim::Host(host), &args);
                let ready = this.program.var(result);
                let pause = Expr::Prim(Prim::Machine(MachinePrim::Pause), vec![Atom::UNIT]);
                let ready = Arm::new(READY, vec![ready], Atom::Var(ready));
                Expr::Match(answer, vec![ready, Arm::new(PAUSED, Vec::new(), pause)])
            });
        let resources = self.resource_data(effect);
        let tag = self.program.add_variant(resources, "rust", Vec::new());
        self.answers.entry(op).or_default().push((tag, ask.function));
        self.listed.operations.push(Listed {
            instance,
            operation,
            op,
            resource: Atom::tag(resources, tag),
        });
        if !self.listed.routes.contains_key(&op) {
            let params = self.program.vars(&[Ty::Instance, Ty::Data(resources)]);
            self.listed
                .routes
                .insert(op, self.program.declare("route", params, Ty::Data(resources)));
        }
        let (signature, is_listed) = (self.crossings(&params, result), self.host(&[], Ty::BOOL));
        self.interface.operations.push(Operation {
            instance,
            id: operation,
            span: self.source.operations[operation].parameter.span,
            signature,
            host,
            answer,
            is_listed,
        });
    }

    /// The resource that answers a call if no handler does.
    pub(super) fn route(&mut self, op: OpId, instance: Atom, resource: Atom) -> Atom {
        match self.listed.routes.get(&op) {
            Some(&route) => self.call(route, vec![instance, resource]),
            None => resource,
        }
    }

    pub(super) fn define_routes(&mut self) {
        for (op, route) in self.listed.routes.clone() {
            let params = atoms(&self.program.functions[route].params);
            let mut places: Vec<_> = (0..self.listed.operations.len())
                .filter(|&place| self.listed.operations[place].op == op)
                .collect();
            // Tests are made from the last to the first, and an alias must be tested before its origin.
            places.sort_by_key(|&place| {
                !self.has_no_resource(self.listed.operations[place].instance)
            });
            let body = places.into_iter().fold(params[1].into(), |otherwise, place| {
                self.block(|this| this.route_to(place, params[0], otherwise))
            });
            self.program.functions[route].body = body;
        }
    }

    fn route_to(&mut self, place: usize, called: Atom, otherwise: Block) -> Expr {
        let Listed { instance, resource, .. } = self.listed.operations[place];
        let is_called = self.block(|this| {
            let value = this.top_value(instance, &[]);
            let identity = this.unpack(value)[0];
            Expr::Prim(Prim::Test(Relation::Equal), vec![called, identity])
        });
        // A call on an instance without a resource reaches the top only if it is listed.
        let test = if self.has_no_resource(instance) {
            self.current.code.splice(is_called)
        } else {
            let is_listed = Prim::Host(self.interface.operations[place].is_listed);
            Expr::branch(self.prim(Ty::BOOL, is_listed, &[]), is_called, Atom::bool(false))
        };
        Expr::branch(self.bind(Ty::BOOL, test), resource, otherwise)
    }

    fn has_no_resource(&self, instance: VarId) -> bool {
        let Some(Global::Fixed(_, _, resource)) = self.globals.get(&instance) else { return false };
        matches!(**resource, Global::Const(Atom::Const(Const::Tag(_, 0))))
    }
}
