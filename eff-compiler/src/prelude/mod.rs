//! The prelude's text, parsed once for all the programs that a process compiles.

use std::collections::HashMap;

use once_cell::sync::Lazy;

use crate::source::SourceId;
use crate::syntax::ast::{self, PatternKind, PhraseKind, TermKind};
use crate::syntax::{parser, text_lexer};
use crate::typed::Primitive;

pub const TEXT: &str = include_str!("prelude.eff");

pub struct Prelude {
    pub types: Vec<ast::TypeDef>,
    pub definitions: HashMap<String, ast::Definition>,
    /// The definitions that are a primitive under another name, with its arity.
    pub aliases: HashMap<String, (Primitive, usize)>,
    /// In the order of [`Primitive::ALL`].
    signatures: Vec<ast::Type>,
}

pub static PRELUDE: Lazy<Prelude> = Lazy::new(|| {
    let lex = |text| text_lexer::lex(SourceId::PRELUDE, text).expect("the prelude has only tokens");
    let signature = |primitive: &Primitive| {
        parser::parse_type(&lex(primitive.signature())).expect("a signature is a type")
    };
    let signatures = Primitive::ALL.iter().map(signature).collect();
    let mut prelude = Prelude {
        types: Vec::new(),
        definitions: HashMap::new(),
        aliases: HashMap::new(),
        signatures,
    };
    let mut errors = Vec::new();
    for phrase in parser::parse(&lex(TEXT), &mut errors) {
        match phrase.kind {
            PhraseKind::Types(types) => prelude.types.extend(types),
            PhraseKind::Let(definition) => {
                let PatternKind::Var(name) = &definition.bindings[0].0.kind else {
                    unreachable!("each definition of the prelude binds one name")
                };
                prelude
                    .aliases
                    .extend(alias(&definition.bindings[0].1).map(|alias| (name.clone(), alias)));
                prelude.definitions.insert(name.clone(), definition);
            }
            _ => unreachable!("the prelude has only types and definitions"),
        }
    }
    assert!(errors.is_empty(), "the prelude does not parse: {errors:?}");
    prelude
});

impl Prelude {
    pub fn signature(&self, primitive: Primitive) -> &ast::Type {
        &self.signatures[primitive as usize]
    }
}

/// The primitive that a function only passes its parameters to, with their number.
fn alias(mut body: &ast::Term) -> Option<(Primitive, usize)> {
    let mut parameters = Vec::new();
    while let TermKind::Function(arms) = &body.kind
        && let [ast::Arm { pattern, body: inner }] = &arms[..]
        && let PatternKind::Var(parameter) = &pattern.kind
    {
        parameters.push(parameter);
        body = inner;
    }
    let TermKind::Primitive(name, arguments) = &body.kind else { return None };
    let passed = arguments.iter().map(|argument| match &argument.kind {
        TermKind::Var(name) => Some(name),
        _ => None,
    });
    passed.eq(parameters.into_iter().map(Some)).then(|| (primitive(name), arguments.len()))
}

/// The primitive that the prelude calls `%name`.
pub fn primitive(name: &str) -> Primitive {
    *Primitive::ALL.iter().find(|each| each.name() == name).expect("the prelude names a primitive")
}

#[cfg(test)]
mod tests {
    use super::{PRELUDE, TEXT};
    use crate::{NoFiles, check_text};

    #[test]
    fn every_definition_checks() {
        let uses: String =
            PRELUDE.definitions.keys().map(|name| format!("let _ = ( {name} )\n")).collect();
        assert_eq!(check_text("all.eff", &uses, &NoFiles).diagnostics, []);
    }

    #[test]
    fn each_name_is_defined_once() {
        assert_eq!(TEXT.matches("\nlet ").count(), PRELUDE.definitions.len());
    }
}
