//! Resources, which answer the operations that no handler takes.

use base::typed::{CaseArm, PatternKind, Resource};

use super::decision::Clause;
use super::types::Origin;
use super::{CALLER, Lowerer};
use crate::interface::unhandled;
use crate::ir::*;

impl<'a> Lowerer<'a> {
    pub(super) fn resource_data(&self, effect: DataId) -> DataId {
        self.program.data[effect].variants[0].fields[1].data()
    }

    /// A resource holds what its cases capture, and its state.
    pub(super) fn resource(&mut self, effect: DataId, resource: Option<&'a Resource>) -> Atom {
        let data = self.resource_data(effect);
        let Some(resource) = resource else { return Atom::tag(data, 0) };
        let state = self.atom(&resource.state);
        let mut captures = self.captures(
            resource.cases.iter().flat_map(|(_, arms)| arms).flat_map(CaseArm::terms).collect(),
        );
        captures.retain(|&var| var != CALLER);
        let mut fields: Vec<_> = captures.iter().map(|var| self.current.locals[var]).collect();
        // A state that can have only one value needs no cell.
        let cell = (state.ty() != Ty::UNIT).then(|| Ty::Data(self.data(Origin::Cell(state.ty()))));
        fields.extend(cell.map(|cell| self.prim(cell, Prim::NewCell, &[state])));
        let tag = self.program.add_variant(
            data,
            "resource",
            fields.iter().map(|field| field.ty()).collect(),
        );
        for (operation, arms) in &resource.cases {
            let op = self.op(effect, *operation);
            let Op { parameter, result, .. } = self.program.ops[op];
            let params = [cell.as_slice(), &[parameter, Ty::Site]].concat();
            let name = &self.source.operations[*operation].name;
            let case =
                self.lift(name, &captures, (&params, result), &mut |this, args| match *args {
                    [cell, parameter, site] => {
                        this.resource_case(arms, Some((cell, state.ty())), parameter, site, result)
                    }
                    _ => this.resource_case(arms, None, args[0], args[1], result),
                });
            self.answers.entry(op).or_default().push((tag, case.function));
        }
        self.construct(data, tag, fields)
    }

    fn resource_case(
        &mut self,
        arms: &'a [CaseArm],
        cell: Option<(Atom, Ty)>,
        parameter: Atom,
        site: Atom,
        result: Ty,
    ) -> Expr {
        // Nothing has been declared since the function that this is the body of.
        let function = FnId(self.program.functions.next_id().0 - 1);
        let span = arms[0].parameter.span;
        if span.in_prelude() {
            self.current.locals.insert(CALLER, site);
        }
        // Among threads, a case that has read the state starts again if another has since written it.
        let reads = arms.iter().any(|arm| !matches!(arm.second.bare().kind, PatternKind::Wildcard));
        let shared = cell.filter(|_| reads && self.is_send());
        let version = shared.map(|(cell, _)| self.prim(Ty::INT, Prim::CellVersion, &[cell]));
        let state = cell.map_or(Atom::UNIT, |(cell, ty)| self.prim(ty, Prim::ReadCell, &[cell]));
        let rows: Vec<_> = arms.iter().map(Clause::of_case).collect();
        let failure = self.match_failure(span);
        self.matching(&[parameter, state], &rows, result, failure, &mut |this, arm| {
            let pair = this.atom(&arms[arm].body);
            let pair = this.unpack(pair);
            if let Some((cell, _)) = cell.filter(|_| pair[1] != state) {
                if let Some(version) = version {
                    let is_written =
                        this.prim(Ty::BOOL, Prim::CommitCell, &[cell, pair[1], version]);
                    let again = atoms(&this.program.functions[function].params);
                    return Expr::branch(is_written, pair[0], Expr::call(function, again));
                }
                this.prim(Ty::UNIT, Prim::WriteCell, &[cell, pair[1]]);
            }
            Expr::Atom(pair[0])
        })
    }

    /// Once every resource is known, defines what each operation does without a handler. If no
    /// resource answers it either, which the effect checker is there to rule out, it panics.
    pub(super) fn define_answers(&mut self) {
        let is_open =
            |(key, &op): (&(_, _), _)| self.source.unanswered(key.1).is_none().then_some(op);
        for op in self.ops.iter().filter_map(is_open).collect::<Vec<_>>() {
            let answer = self.program.ops[op].answer;
            let params = atoms(&self.program.functions[answer].params);
            let resources = self.answers.swap_remove(&op).unwrap_or_default();
            let arms = resources.into_iter().map(|(tag, case)| {
                let fields = self.program.field_vars(params[0].ty().data(), tag);
                let call = Call { function: case, args: atoms(&fields) }.with(&params[1..]);
                Arm::new(tag, fields, call)
            });
            let mut arms: Vec<_> = arms.collect();
            let message = self.program.text(unhandled(&self.program.ops[op].name));
            arms.push(Arm::otherwise(Expr::Prim(Prim::Panic, vec![message, params[2]])));
            self.program.functions[answer].body = Expr::Match(params[0], arms).into();
        }
    }
}
