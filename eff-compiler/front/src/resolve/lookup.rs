//! What a path means. Each function here reports a path that means nothing.

use base::limits;
use base::typed::VarId;

use super::Resolver;
use super::error::{NameError, Namespace, Role};
use super::names::{Entry, Item, Names};
use super::tree::{Member, Name, TypeName, VarKind};
use crate::prelude::PRELUDE;
use crate::syntax::ast::Path;

/// A name, and the module before it.
#[derive(Clone, Copy)]
pub struct Named<'a> {
    pub module: Option<&'a Name>,
    pub name: &'a Name,
}

impl<'a> From<&'a Path> for Named<'a> {
    fn from(path: &'a Path) -> Self {
        Self { module: path.module.as_ref(), name: &path.name }
    }
}

impl<'a> From<&'a Name> for Named<'a> {
    fn from(name: &'a Name) -> Self {
        Self { module: None, name }
    }
}

impl<'a> Resolver<'a> {
    /// The table in which a path is looked for.
    fn table(&self, path: Named) -> Option<&Names<'a>> {
        match path.module {
            Some(module) => self.scope.qualifiers.get(module.text.as_str()).map(|it| &it.names),
            None if path.name.span.in_prelude() => {
                self.prelude.task_names.as_ref().or(Some(&self.prelude.names))
            }
            None => Some(&self.scope.names),
        }
    }

    /// What an entry means, with a warning if another module has its name too.
    fn settle<T>(&mut self, entry: Entry<T>, name: &Name) -> T {
        if let (Some(later), Some(earlier)) = (entry.through, entry.rival)
            && self.log.warnings.len() < limits::ERRORS
        {
            let modules = [later, earlier].map(|used| self.definitions.uses[used].as_str());
            self.log.warnings.push(NameError::Clash { name: &name.text, modules }.at(name.span));
        }
        entry.meaning
    }

    /// Gives up on a phrase that names something that a broken phrase declares.
    fn is_lost(&mut self, Named { module, name }: Named) -> bool {
        let is_lost =
            module.is_none() && !name.span.in_prelude() && self.log.gaps.has_lost(&name.text);
        if is_lost {
            self.give_up();
        }
        is_lost
    }

    fn imported(&self, path: Named) -> Option<Entry<VarId>> {
        self.table(path)?.variables.get(path.name.text.as_str()).copied()
    }

    /// A variable of this module or of another, but not of the prelude.
    fn program_variable(&mut self, path: Named) -> Option<VarId> {
        match self.scope.variables.get(path.name).filter(|_| path.module.is_none()) {
            Some(var) => Some(var),
            None => self.imported(path).map(|entry| self.settle(entry, path.name)),
        }
    }

    /// Like [`Resolver::variable`] for a bare name, without the prelude and without a word.
    pub(super) fn peek_variable(&self, name: &Name) -> Option<VarId> {
        self.scope.variables.get(name).or_else(|| Some(self.imported(name.into())?.meaning))
    }

    pub(super) fn variable(&mut self, path: Named<'a>) -> Option<VarId> {
        let found = self.program_variable(path).or_else(|| match path.module {
            None if path.name.span.in_prelude() => self.reach_inside(&path.name.text),
            None => self.reach(&path.name.text),
            Some(_) if self.table(path).is_some() => None,
            Some(module) => self.reach(PRELUDE.qualified(&module.text, &path.name.text)?),
        });
        self.mention(path.name, found, Item::Variable)
            .or_else(|| self.unknown(Role::In(Namespace::Variable), path))
    }

    /// The variables that a name in a Rust block may mean.
    pub(super) fn seen_by_rust(&mut self, name: &Name, is_inline: bool) -> Vec<VarId> {
        let Some(innermost) = self.scope.variables.innermost(&name.text) else {
            return self.program_variable(name.into()).into_iter().collect();
        };
        if is_inline { self.scope.variables.for_rust(&name.text) } else { vec![innermost] }
    }

    fn declared_effect(&mut self, path: Named) -> Option<VarId> {
        let entry = *self.table(path)?.effects.get(path.name.text.as_str())?;
        let found = self.settle(entry, path.name);
        self.mention(path.name, Some(found), Item::Effect)
    }

    /// The instance of `effect Name : ...`.
    pub(super) fn effect(&mut self, path: Named<'a>) -> Option<VarId> {
        if self.is_lost(path) {
            return None;
        }
        self.declared_effect(path).or_else(|| self.unknown(Role::In(Namespace::Effect), path))
    }

    /// An instance that a type names, which may be declared further down.
    pub(super) fn instance(&mut self, path: Named<'a>) -> Option<VarId> {
        let (text, is_bare) = (path.name.text.as_str(), path.module.is_none());
        let found = self.program_variable(path);
        let found = found.or(self.scope.instances.get(text).copied().filter(|_| is_bare));
        let found = self.mention(path.name, found, Item::Variable);
        if let Some(var) = found.or_else(|| self.declared_effect(path)) {
            return Some(var);
        }
        if self.is_lost(path) {
            return None;
        }
        let found = if is_bare { self.reach(text) } else { None };
        self.mention(path.name, found, Item::Variable)
            .or_else(|| self.unknown(Role::Instance, path))
    }

    pub(super) fn type_name(&mut self, path: Named<'a>) -> Option<TypeName> {
        if self.is_lost(path) {
            return None;
        }
        match self.table(path).and_then(|names| names.types.get(path.name.text.as_str())) {
            Some(&entry) => {
                let found = self.settle(entry, path.name);
                self.mention(path.name, Some(found), Item::Type)
            }
            None => {
                let module = path.module.filter(|_| self.table(path).is_none());
                let found = module.and_then(|it| self.reach_type(&it.text, &path.name.text));
                found.or_else(|| self.unknown(Role::In(Namespace::Type), path))
            }
        }
    }

    /// The members that a path may mean, of which there may be none.
    pub(super) fn candidates(&self, namespace: Namespace, path: Named) -> Member {
        let key = (namespace, path.name.text.as_str());
        let latest = self.table(path).and_then(|names| names.members.get(&key).copied());
        let is_qualified = path.module.is_some();
        Member {
            name: path.name.clone(),
            namespace,
            latest,
            is_qualified,
            is_unknown: false,
            hint: None,
        }
    }

    /// A label must be in scope. A field or an operation need not be if the type is known, so
    /// inference reports those.
    pub(super) fn member(&mut self, namespace: Namespace, path: Named<'a>) -> Option<Member> {
        self.selected(namespace, path).inspect(|member| self.log.faults.any |= member.is_unknown)
    }

    /// The same after a `.`, where a name that no type has may be Rust's.
    pub(super) fn selected(&mut self, namespace: Namespace, path: Named<'a>) -> Option<Member> {
        self.want(path.name.span, namespace);
        if self.is_lost(path) {
            return None;
        }
        let mut member = self.candidates(namespace, path);
        if member.latest.is_some() {
            return Some(member);
        }
        if member.is_qualified || namespace == Namespace::Label {
            return self.unknown(Role::In(namespace), path);
        }
        member.is_unknown = !self.is_selectable(&path.name.text);
        if member.is_unknown && self.log.gaps.excuses(&path.name.text) {
            self.give_up();
            return None;
        }
        member.hint = self.member_hint(namespace, &path.name.text).map(Box::new);
        Some(member)
    }

    /// Whether any type, in scope or not, has a field or an operation of this name.
    pub(super) fn is_selectable(&self, name: &str) -> bool {
        [Namespace::Field, Namespace::Operation]
            .iter()
            .any(|&namespace| self.owners.contains_key(&(namespace, name)))
    }

    /// Whether `left.right` is a qualified name. A variable called `left` comes before a module,
    /// unless `right` cannot be a field or an operation of it.
    pub(super) fn is_qualified(&self, left: &Name, right: &Name) -> bool {
        let Some(module) = self.table(Named { module: Some(left), name: right }) else {
            return false;
        };
        let has_members = match self.peek_variable(left) {
            Some(var) => self.definitions.vars[var].kind != VarKind::Function,
            None => super::prelude::is_instance(&left.text),
        };
        let is_defined = module.has(Namespace::Variable, &right.text);
        !left.span.in_prelude()
            && (!has_members || (is_defined && !self.is_selectable(&right.text)))
    }
}
