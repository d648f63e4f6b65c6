//! Declarations as their writer would spell them.

use crate::syntax::ast::{Path, Signature, Type, TypeBody, TypeDef, TypeKind};

/// Has the sign between an instance and its operation.
#[derive(Clone, Copy)]
pub struct Speller(pub char);

/// How tightly a type holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Arrow,
    Tuple,
    Atom,
}

impl Speller {
    pub fn declaration(self, def: &TypeDef) -> String {
        let body = match &def.body {
            TypeBody::Abbreviation(ty) => format!(" {}", self.ty(ty, Level::Arrow)),
            // No program can spell the label of one of the prelude's collections.
            TypeBody::Variant(labels) if labels.iter().any(|it| it.name.text.starts_with('%')) => {
                return format!("type {}", head(def));
            }
            TypeBody::Variant(labels) => joined(labels, "", |label| match &label.ty {
                Some(ty) => format!("\n    | {} of {}", label.name.text, self.ty(ty, Level::Tuple)),
                None => format!("\n    | {}", label.name.text),
            }),
            TypeBody::Record(fields) => {
                let fields = joined(fields, "", |field| {
                    format!("    {} : {};\n", field.name.text, self.ty(&field.ty, Level::Arrow))
                });
                format!(" {{\n{fields}}}")
            }
            TypeBody::Effect(operations) => {
                let operations = joined(operations, "", |each| {
                    format!("    operation {} : {}\n", each.name.text, self.signature(&each.ty))
                });
                format!(" effect\n{operations}end")
            }
            TypeBody::Rust(..) => " rust { … }".into(),
        };
        format!("type {} ={body}", head(def))
    }

    pub fn signature(self, Signature { parameter, result }: &Signature) -> String {
        let parameter = parameter.as_ref().map_or("unit".into(), |ty| self.ty(ty, Level::Tuple));
        format!("{parameter} -> {}", self.ty(result, Level::Atom))
    }

    pub fn ty(self, ty: &Type, least: Level) -> String {
        let (text, level) = match &ty.kind {
            TypeKind::Variable(name) => (format!("'{name}"), Level::Atom),
            TypeKind::Inferred => ("_".into(), Level::Atom),
            TypeKind::Named(name, arguments) => {
                let level = if arguments.len() == 1 { Level::Atom } else { Level::Arrow };
                let arguments = arguments.iter().map(|each| self.ty(each, level));
                (applied(arguments.collect(), &path(name)), Level::Atom)
            }
            TypeKind::Tuple(parts) => {
                (joined(parts, " * ", |part| self.ty(part, Level::Atom)), Level::Tuple)
            }
            TypeKind::Region(effect, region) => {
                let region = joined(region, ", ", path);
                (format!("{}^{{{region}}}", self.ty(effect, Level::Atom)), Level::Atom)
            }
            TypeKind::Dirty(pure, dirt) => {
                let dirt = joined(dirt, ", ", |item| match &item.operation {
                    Some(operation) => {
                        format!("{}{}{}", path(&item.instance), self.0, operation.text)
                    }
                    None => path(&item.instance),
                });
                (format!("{} ! {{{dirt}}}", self.ty(pure, Level::Atom)), Level::Tuple)
            }
            TypeKind::Function(from, to) => {
                let (from, to) = (self.ty(from, Level::Tuple), self.ty(to, Level::Arrow));
                (format!("{from} -> {to}"), Level::Arrow)
            }
            TypeKind::Handler(from, to) => {
                let (from, to) = (self.ty(from, Level::Tuple), self.ty(to, Level::Tuple));
                (format!("{from} => {to}"), Level::Arrow)
            }
        };
        if level < least { format!("({text})") } else { text }
    }
}

/// A declared type with its parameters.
pub fn head(def: &TypeDef) -> String {
    applied(def.params.iter().map(|param| format!("'{}", param.text)).collect(), &def.name.text)
}

fn applied(arguments: Vec<String>, name: &str) -> String {
    match &arguments[..] {
        [] => name.into(),
        [only] => format!("{only} {name}"),
        all => format!("({}) {name}", all.join(", ")),
    }
}

fn path(Path { module, name }: &Path) -> String {
    module.as_ref().map_or(name.text.clone(), |module| format!("{}.{}", module.text, name.text))
}

fn joined<T>(items: &[T], between: &str, text: impl Fn(&T) -> String) -> String {
    items.iter().map(text).collect::<Vec<_>>().join(between)
}
