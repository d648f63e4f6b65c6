//! The prelude's text. Each part is parsed once in a process, when a program first reaches it.

use std::ops::Range;
use std::sync::{LazyLock, OnceLock};

use base::source::SourceId;
use base::typed::Primitive;
use indexmap::IndexMap;

use crate::syntax::ast::{self, PatternKind, PhraseKind, TermKind};
use crate::syntax::{parser, text_lexer};

pub const TEXT: &str = concat!(
    include_str!("prelude.eff"),
    include_str!("numbers.eff"),
    include_str!("text.eff"),
    include_str!("collections.eff"),
    include_str!("iterators.eff"),
    include_str!("task.eff")
);

/// Where `task.eff` starts. It has types of its own, and its names outside a module are private.
const TASKS: usize = TEXT.len() - include_str!("task.eff").len();

pub struct Prelude {
    pub types: Vec<ast::TypeDef>,
    task_types: LazyLock<Vec<ast::TypeDef>>,
    definitions: Definitions,
    private: Definitions,
    /// In the order of [`Primitive::ALL`].
    signatures: Vec<OnceLock<ast::Type>>,
}

type Definitions = IndexMap<&'static str, (Range<usize>, OnceLock<Definition>)>;

pub struct Definition {
    pub syntax: ast::Definition,
    /// The primitive that it only passes its parameters to, with their number.
    pub alias: Option<(Primitive, usize)>,
}

pub static PRELUDE: LazyLock<Prelude> = LazyLock::new(|| {
    let starts: Vec<_> = TEXT.match_indices("\nlet ").map(|(at, _)| at + 1).collect();
    let ends = starts[1..].iter().copied().chain(Some(TEXT.len()));
    let entry = |(&start, end): (&usize, usize)| {
        let end = if start < TASKS { end.min(TASKS) } else { end };
        (defined_name(&TEXT[start..end]), (start..end, OnceLock::new()))
    };
    let (definitions, private) = (starts.iter().zip(ends).map(entry))
        .partition(|(name, (range, _))| range.start < TASKS || name.contains('.'));
    Prelude {
        types: types_from(0),
        task_types: LazyLock::new(|| types_from(TASKS)),
        definitions,
        private,
        signatures: Primitive::ALL.iter().map(|_| OnceLock::new()).collect(),
    }
});

impl Prelude {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.definitions.keys().copied()
    }

    /// The name under which it defines `module.name`, if it does.
    pub fn qualified(&self, module: &str, name: &str) -> Option<&'static str> {
        self.definitions.get_key_value(&*format!("{module}.{name}")).map(|(name, _)| *name)
    }

    /// The names in one of its modules.
    pub fn members(&self, module: &str) -> impl Iterator<Item = &str> {
        self.names().filter_map(move |name| name.strip_prefix(module)?.strip_prefix('.'))
    }

    pub fn definition(&self, name: &str) -> Option<&Definition> {
        self.definitions.get(name).map(parsed)
    }

    /// A definition of `task.eff`, public or not.
    pub fn task_definition(&self, name: &str) -> Option<&Definition> {
        let found = self.private.get(name).or_else(|| self.definitions.get(name));
        found.filter(|(range, _)| range.start >= TASKS).map(parsed)
    }

    pub fn task_types(&self) -> &[ast::TypeDef] {
        &self.task_types
    }

    pub fn signature(&self, primitive: Primitive) -> &ast::Type {
        self.signatures[primitive as usize].get_or_init(|| {
            let tokens =
                text_lexer::lex(SourceId::PRELUDE, primitive.signature(), 0, &mut Vec::new());
            tokens.and_then(|tokens| parser::parse_type(&tokens)).expect("a signature is a type")
        })
    }
}

/// The primitive that the prelude calls `%name`.
pub fn primitive(name: &str) -> Primitive {
    *Primitive::ALL.iter().find(|each| each.name() == name).expect("the prelude names a primitive")
}

fn parsed((range, parsed): &(Range<usize>, OnceLock<Definition>)) -> &Definition {
    parsed.get_or_init(|| match parse(range.clone()).next() {
        Some(PhraseKind::Let(syntax)) => Definition { alias: alias(&syntax), syntax },
        _ => unreachable!("a definition starts with `let`"),
    })
}

/// The types at the start of a file.
fn types_from(start: usize) -> Vec<ast::TypeDef> {
    let end = start + TEXT[start..].find("\nlet ").expect("a file has definitions");
    let types = parse(start..end).flat_map(|phrase| match phrase {
        PhraseKind::Types(types) => types,
        _ => unreachable!("only types come before the first definition"),
    });
    types.collect()
}

fn parse(range: Range<usize>) -> impl Iterator<Item = PhraseKind> {
    let mut errors = Vec::new();
    let tokens = text_lexer::lex(SourceId::PRELUDE, &TEXT[..range.end], range.start, &mut errors);
    let phrases = parser::parse(&tokens.expect("the prelude is made of tokens"), &mut errors);
    assert!(errors.is_empty(), "the prelude does not parse: {errors:?}");
    phrases.into_iter().map(|phrase| phrase.kind)
}

fn defined_name(definition: &str) -> &str {
    let head = definition.strip_prefix("let rec ").unwrap_or(&definition["let ".len()..]);
    let name = match head.strip_prefix('(') {
        Some(operator) => operator.split(')').next(),
        None => head.split(' ').next(),
    };
    name.unwrap_or_default().trim()
}

fn alias(definition: &ast::Definition) -> Option<(Primitive, usize)> {
    let (mut body, mut parameters) = (&definition.bindings[0].term, Vec::new());
    while let TermKind::Function(arms) = &body.kind
        && let [ast::Arm { pattern, guard: None, body: inner }] = &arms[..]
        && let PatternKind::Var(parameter) = &pattern.kind
    {
        parameters.push(&parameter.text);
        body = inner;
    }
    let TermKind::Primitive(name, arguments) = &body.kind else { return None };
    let passed = arguments.iter().map(|argument| match &argument.kind {
        TermKind::Var(path) => Some(&path.name.text),
        _ => None,
    });
    passed.eq(parameters.into_iter().map(Some)).then(|| (primitive(&name.text), arguments.len()))
}

#[cfg(test)]
mod tests {
    use super::{PRELUDE, TEXT};

    #[test]
    fn each_name_is_defined_once() {
        let private = PRELUDE.private.keys().filter(|name| PRELUDE.definition(name).is_none());
        assert_eq!(TEXT.matches("\nlet ").count(), PRELUDE.names().count() + private.count());
    }
}
