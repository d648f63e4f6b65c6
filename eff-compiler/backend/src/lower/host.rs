//! Rust inside Eff: inputs, blocks and closures.

use base::source::{SourceId, Span};
use base::typed::{self, Root, Statement, Term, TermKind};
use indexmap::{IndexMap, IndexSet};

use super::types::Origin;
use super::{Lowerer, sharing};
use crate::error::Refusal;
use crate::interface::{self, Callee, Closure, Input, Passed, Shape, Use, Variable};
use crate::ir::*;

/// The program's Rust blocks.
pub struct Blocks {
    /// The call of each, by the types that it sees.
    calls: IndexMap<(typed::RustId, Vec<Ty>), HostId>,
    /// The call for each question about a pattern, by the pattern's name and the field.
    pub questions: IndexMap<(Span, Option<usize>), HostId>,
    /// Those whose values never enter Eff.
    discarded: IndexSet<Span>,
}

impl Blocks {
    pub fn new(source: &typed::Program) -> Self {
        Self {
            calls: IndexMap::new(),
            questions: IndexMap::new(),
            discarded: discarded_blocks(source),
        }
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn host(&mut self, params: &[Ty], result: Ty) -> HostId {
        self.program.hosts.push(Host { params: params.to_vec(), result, is_hot: false })
    }

    /// A call that only borrows its arguments.
    pub(super) fn host_call(
        &mut self,
        callee: Callee,
        params: &[Ty],
        result: Ty,
        span: Span,
    ) -> HostId {
        self.host_call_with(vec![Use::Lent; params.len()], callee, params, result, span)
    }

    /// The call for a block or an access, which runs here or in another module.
    fn call_for(&mut self, term: &'a Term, callee: Callee, params: &[Ty], result: Ty) -> HostId {
        match self.note_access(term, params, result) {
            Some(uses) => self.host_call_with(uses, callee, params, result, term.span),
            None => self.host_call(callee, params, result, term.span),
        }
    }

    fn host_call_with(
        &mut self,
        uses: Vec<Use>,
        callee: Callee,
        params: &[Ty],
        result: Ty,
        span: Span,
    ) -> HostId {
        let (host, signature) = (self.host(params, result), self.crossings(params, result));
        let site = self.sources.position(span);
        self.interface.calls.push(interface::Call { host, signature, callee, uses, span, site });
        host
    }

    /// Stores each input, and returns the parameters through which they come.
    pub(super) fn inputs(&mut self) -> Vec<Var> {
        let mut params = Vec::new();
        let roots = self.source.accesses.values().map(|access| &access.root);
        let accessed: IndexSet<_> = roots
            .filter_map(|root| if let Root::Input(id) = root { Some(*id) } else { None })
            .collect();
        let read = self.source.inputs.iter().filter(|(_, input)| input.is_read);
        for (id, typed::Input { name, span, skeleton, .. }) in read {
            let ty = self.ty(*skeleton);
            let value = match self.source.import_at(*span) {
                Some(_) if !self.shared.reached.inputs.contains(&id) => continue,
                Some(import) => self.read_import(import, *span, ty),
                None => {
                    self.check_input(&self.source.inputs[id], ty);
                    let (passed, value) = self.receive(ty, self.program.is_module, &mut params);
                    let (site, is_accessed) =
                        (self.sources.position(*span), accessed.contains(&id));
                    if is_accessed {
                        self.note_opened(ty);
                    }
                    self.interface.inputs.push(Input {
                        name: name.clone(),
                        span: *span,
                        site,
                        is_accessed,
                        passed,
                    });
                    value
                }
            };
            let global = self.store(value);
            self.inputs.insert(id, global);
        }
        params
    }

    fn check_input(&mut self, typed::Input { name, span, .. }: &typed::Input, ty: Ty) {
        let ty = self.received(ty);
        if let Some(what) = self.obstacle(ty) {
            self.refuse(Refusal::SealedInput { name, what }.at(*span));
        } else if self.program.is_module && self.has_inferred(ty) {
            let (params, result) = self.uncurry(ty, usize::MAX);
            let parts: Vec<_> = params
                .into_iter()
                .chain(Some(result))
                .map(|ty| self.example(&self.shape(ty)))
                .collect();
            self.refuse(Refusal::UndecidedInput { name, example: parts.join(" -> ") }.at(*span));
        }
    }

    /// A type in Eff's syntax, with `int` for what is left to rustc.
    fn example(&self, shape: &Shape) -> String {
        let each =
            |parts: &[Shape]| -> Vec<_> { parts.iter().map(|part| self.example(part)).collect() };
        match shape {
            Shape::Ground(ground) => ground.name().into(),
            Shape::Tuple(parts) => format!("({})", each(parts).join(" * ")),
            Shape::List(item) => self.example(item) + " list",
            Shape::Enum(builtin, parts) => match &each(parts)[..] {
                [only] => format!("{only} {}", builtin.name),
                several => format!("({}) {}", several.join(", "), builtin.name),
            },
            Shape::Collection(kind, parts) => {
                match (&each(parts)[..], kind.module().to_lowercase()) {
                    ([], name) => name,
                    ([only], name) => format!("{only} {name}"),
                    (several, name) => format!("({}) {name}", several.join(", ")),
                }
            }
            Shape::Declared(id, parts) if !parts.is_empty() => {
                format!("({}) {}", each(parts).join(", "), self.source.types[*id].name)
            }
            Shape::Declared(id, _) => self.source.types[*id].name.clone(),
            Shape::Opaque(foreign @ Foreign::Type(id))
                if !self.interface.declarations.is_inferred(*foreign) =>
            {
                self.source.types[*id].name.clone()
            }
            _ => "int".into(),
        }
    }

    /// What keeps Rust from passing a value of this type, which may be a function.
    pub(super) fn obstacle(&self, ty: Ty) -> Option<&'static str> {
        let (params, result) = self.uncurry(ty, usize::MAX);
        params.into_iter().chain(Some(result)).find_map(|part| self.sealed(part))
    }

    /// Whether a part of the type, which may be a function, is left to rustc.
    pub(super) fn has_inferred(&self, ty: Ty) -> bool {
        let (params, result) = self.uncurry(ty, usize::MAX);
        let mut foreign =
            params.into_iter().chain(Some(result)).flat_map(|ty| self.shape(ty).foreign());
        foreign.any(|foreign| self.interface.declarations.is_inferred(foreign))
    }

    /// A value that Rust passes to the entry with these parameters.
    pub(super) fn receive(
        &mut self,
        ty: Ty,
        is_kept: bool,
        entry: &mut Vec<Var>,
    ) -> (Passed, Atom) {
        let function = self.received(ty);
        let (params, result) = self.uncurry(function, usize::MAX);
        if params.is_empty() {
            entry.push(self.program.var(ty));
            return (Passed::Value(self.crossing(ty)), Atom::Var(entry[entry.len() - 1]));
        }
        let kept = self.program.vars(is_kept.then_some(Ty::Opaque(Foreign::Closure)).as_slice());
        entry.extend_from_slice(&kept);
        let all: Vec<_> = kept.iter().map(|var| var.ty).chain(params.iter().copied()).collect();
        let host = self.host(&all, result);
        let call = self.lift("rust", &[], (&all, result), &mut |_, args| {
            Expr::Prim(Prim::Host(host), args.into())
        });
        let closure = self.partial(call.with(&atoms(&kept)));
        let signature = self.crossings(&params, result);
        let (mut value, is_iterator) = (self.bind(function, closure), function != ty);
        if is_iterator {
            value = self.pack(ty.data(), vec![value]);
        }
        (Passed::Closure(Closure { host, signature, is_kept, is_iterator }), value)
    }

    /// What Rust passes for a value of this type: for an iterator, the function in it.
    pub(super) fn received(&mut self, ty: Ty) -> Ty {
        let Ty::Data(data) = ty else { return ty };
        match self.types.origin(data) {
            Some(&Origin::Named(id, _)) if self.source.types[id].is_iterator() => {
                self.fill(data);
                self.fields(data, 0)[0]
            }
            _ => ty,
        }
    }

    /// The variables that a block can see: those that it mentions, if Rust has a type for them.
    pub(super) fn visible(&mut self, block: &'a Term) -> Vec<&'a Term> {
        let TermKind::Rust(_, mentioned) = &block.kind else { return Vec::new() };
        let is_visible = |var: &&Term| {
            let ty = self.ty(var.skeleton);
            self.sealed(ty).is_none()
        };
        mentioned.iter().filter(is_visible).collect()
    }

    pub(super) fn rust_block(&mut self, block: &'a Term) -> Expr {
        let visible = self.visible(block);
        let args: Vec<_> = visible.iter().map(|var| self.atom(var)).collect();
        let Some(import) = self.source.import_at(block.span) else {
            return Expr::Prim(Prim::Host(self.block_call(block)), args);
        };
        let (name, ty) = (sharing::accessor(self.source, block.span), self.block_result(block));
        let params: Vec<_> = args.iter().map(|arg| arg.ty()).collect();
        self.check_send(import, block.span);
        let host = self.call_for(block, Callee::Accessor(import, name), &params, ty);
        Expr::Prim(Prim::Host(host), args)
    }

    fn block_result(&mut self, block: &Term) -> Ty {
        if self.blocks.discarded.contains(&block.span) { Ty::UNIT } else { self.ty(block.skeleton) }
    }

    /// The host call that runs a block at the current types.
    pub(super) fn block_call(&mut self, block: &'a Term) -> HostId {
        let TermKind::Rust(id, _) = block.kind else { unreachable!("the caller has matched it") };
        let (visible, ty) = (self.visible(block), self.block_result(block));
        let key = (id, visible.iter().map(|var| self.ty(var.skeleton)).collect());
        if let Some(&host) = self.blocks.calls.get(&key) {
            return host;
        }
        if let Some(what) = self.sealed(ty) {
            let is_block = self.access(block).is_none();
            let refusal = if is_block {
                Refusal::SealedBlock { what }
            } else {
                Refusal::SealedAccess { what }
            };
            self.refuse(refusal.at(block.span));
        }
        let is_inline = |span: Span| span.source == SourceId::MAIN;
        let variable = |var: &&Term| {
            let TermKind::Var(var, _) = var.kind else {
                unreachable!("a block mentions variables")
            };
            let typed::Var { name, span, .. } = &self.source.vars[var];
            let binder = (is_inline(*span) && is_inline(block.span)).then_some(*span);
            Variable { name: name.clone(), binder }
        };
        let variables = visible.iter().map(variable).collect();
        let is_discarded = self.blocks.discarded.contains(&block.span);
        let callee = match self.access(block) {
            Some(access) => self.access_callee(access, &visible, is_discarded),
            None => Callee::Block { id, variables, is_discarded },
        };
        let host = self.call_for(block, callee, &key.1, ty);
        self.blocks.calls.insert(key, host);
        host
    }

    /// Has rustc check the blocks that nothing runs too, if their types are known.
    pub(super) fn unreached_blocks(&mut self) {
        let reached: IndexSet<_> = self.blocks.calls.keys().map(|key| key.0).collect();
        if reached.len() == self.source.rust.len() {
            return;
        }
        let mut pending = sharing::own_terms(self.source);
        while let Some(term) = pending.pop() {
            if matches!(term.kind, TermKind::Rust(id, _) if !reached.contains(&id))
                && !self.is_polymorphic(term)
            {
                self.block_call(term);
            }
            term.for_each_child(&mut |child| pending.push(child));
        }
    }

    /// Whether the types that a block sees depend on a type parameter.
    pub(super) fn is_polymorphic(&mut self, block: &'a Term) -> bool {
        let visible = self.visible(block);
        let shapes =
            visible.iter().map(|var| self.interface.declarations.of(self.source, var.skeleton));
        shapes.flat_map(|shape| shape.foreign()).any(|foreign| matches!(foreign, Foreign::Param(_)))
    }
}

/// The blocks that stand before a `;`. Their values never enter Eff.
fn discarded_blocks(source: &typed::Program) -> IndexSet<Span> {
    let mut blocks = IndexSet::new();
    let mut pending: Vec<_> = sharing::terms(source).filter(|_| !source.rust.is_empty()).collect();
    while let Some(term) = pending.pop() {
        if let TermKind::Block(statements, _) = &term.kind {
            blocks.extend(statements.iter().filter_map(|statement| match statement {
                Statement::Do(Term { kind: TermKind::Rust(..), span, .. }) => Some(*span),
                _ => None,
            }));
        }
        term.for_each_child(&mut |child| pending.push(child));
    }
    blocks
}
