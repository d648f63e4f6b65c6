//! The syntax tree: a program as written, before names are resolved.

use base::diagnostic::Setting;
use base::source::Span;
use base::typed::{Attributes, Export, Literal};

use super::template::{Flaw, Template};
use super::token::{FilePath, Mark};

#[derive(Clone)]
pub struct Name {
    pub text: String,
    pub span: Span,
    pub mark: Mark,
}

/// `name`, or `module.name`.
pub struct Path {
    pub module: Option<Name>,
    pub name: Name,
}

impl Path {
    pub fn span(&self) -> Span {
        self.module.as_ref().unwrap_or(&self.name).span.to(self.name.span)
    }
}

impl From<Name> for Path {
    fn from(name: Name) -> Self {
        Self { module: None, name }
    }
}

pub struct Phrase {
    pub span: Span,
    pub kind: PhraseKind,
    pub export: Option<Export>,
    /// An argument that is laid out like the start of the next phrase, as when `;;` is missing.
    pub outdented: Option<Span>,
    /// The `f` of a line at the margin that starts `f x y =`, as when `let` is missing.
    pub like_definition: Option<Name>,
    /// Each `;` that seems to end an item of a list, but is inside that item.
    pub swallowed: Vec<Span>,
}

pub enum PhraseKind {
    Types(Vec<TypeDef>),
    Instance(Member<Type>),
    /// `effect Name : type`.
    Effect(Member<Signature>),
    Let(Definition),
    /// Replaced by the file's phrases before names are resolved.
    Use(Use),
    Term(Term),
    Law(Law),
    /// `#type term`.
    TypeOf(Term),
    /// `#![level(warning, ...)]`, which is taken out before names are resolved.
    Levels(Vec<Setting>),
    /// A phrase that does not parse.
    Broken(Remains),
}

pub struct Use {
    pub path: FilePath,
    pub span: Span,
    pub mark: Mark,
}

/// Each list may hold too much. That can hide an error, but never makes one.
#[derive(Default)]
pub struct Remains {
    /// The variables that it defines.
    pub variables: Vec<String>,
    /// The types, labels, fields, operations and instances that it declares.
    pub declared: Vec<String>,
    /// Other names that its writer may have meant to define.
    pub mentioned: Vec<String>,
    /// Whether it declares something and leaves out the name.
    pub lacks_name: bool,
}

pub struct Law {
    pub name: Name,
    pub parameters: Vec<(Name, Type)>,
    pub left: Term,
    pub right: Term,
}

pub struct TypeDef {
    pub params: Vec<Name>,
    pub name: Name,
    pub body: TypeBody,
    pub attributes: Attributes,
}

pub enum TypeBody {
    Abbreviation(Type),
    Variant(Vec<Member<Option<Type>>>),
    Record(Vec<Member<Type>>),
    Effect(Vec<Member<Signature>>),
    /// With the names in it.
    Rust(Span, Vec<String>),
}

/// A name that is declared with a type: a label, a field, an operation or an instance.
pub struct Member<T> {
    pub name: Name,
    pub ty: T,
    pub attributes: Attributes,
}

/// The type of an operation.
pub struct Signature {
    /// Missing in `effect Tick : int`.
    pub parameter: Option<Type>,
    pub result: Type,
}

pub struct Type {
    pub span: Span,
    pub kind: TypeKind,
}

pub enum TypeKind {
    Variable(String),
    /// `_`.
    Inferred,
    Named(Path, Vec<Type>),
    Tuple(Vec<Type>),
    Region(Box<Type>, Vec<Path>),
    /// Allowed only where the grammar has a dirty type.
    Dirty(Box<Type>, Vec<DirtItem>),
    Function(Box<Type>, Box<Type>),
    Handler(Box<Type>, Box<Type>),
}

/// `a.b` is read as a path, though it may turn out to be an instance and its operation.
pub struct DirtItem {
    pub instance: Path,
    pub operation: Option<Name>,
}

pub struct Definition {
    pub recursive: bool,
    pub bindings: Vec<Binding>,
}

/// `f x = t` has become `f = fun x -> t`.
pub struct Binding {
    pub pattern: Pattern,
    pub term: Term,
    pub attributes: Attributes,
}

pub struct Term {
    pub span: Span,
    pub kind: TermKind,
}

pub enum TermKind {
    Var(Path),
    Literal(Literal),
    /// A string after the name `format`, and what it says if that name is not the program's own.
    Template(String, Box<Result<Template<Name>, Flaw>>),
    Label(Path, Option<Box<Term>>),
    /// A Rust path, and its payload.
    Built(Vec<Name>, Option<Box<Term>>),
    Tuple(Vec<Term>),
    List(Vec<Term>),
    Cons(Box<Term>, Box<Term>),
    Record(Vec<(Path, Term)>),
    /// `{record with field = term}`.
    Update(Box<Term>, Vec<(Path, Term)>),
    /// `term.name`: a field, an operation, or a definition of a module.
    Select(Box<Term>, Name),
    /// `term#name`.
    Operation(Box<Term>, Name),
    Function(Vec<Arm>),
    Apply(Box<Term>, Vec<Term>),
    Primitive(Name, Vec<Term>),
    Block(Vec<Statement>, Box<Term>),
    And(Box<Term>, Box<Term>),
    Or(Box<Term>, Box<Term>),
    If(Box<Term>, Box<Term>, Option<Box<Term>>),
    Match(Box<Term>, Vec<Arm>),
    While(Box<Term>, Box<Term>),
    For(Box<For>),
    Perform(Path, Option<Box<Term>>),
    Handler(Box<Handler>),
    /// `with handler handle computation`.
    With(Box<Term>, Box<Term>),
    /// `handle computation with cases`, or a `match` that has effect cases.
    Handle(Box<Term>, Box<Handler>),
    New(Path, Option<Box<Resource>>),
    Annotated(Box<Term>, Type),
    Input(Name),
    /// A Rust block and the names that it mentions.
    Rust(Vec<String>),
}

pub enum Statement {
    Let(Definition),
    Do(Term),
}

pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Box<Term>>,
    pub body: Term,
}

pub struct For {
    pub var: Name,
    pub from: Term,
    pub to: Term,
    pub downwards: bool,
    pub body: Term,
}

pub struct Handler {
    pub span: Span,
    pub cases: Vec<OperationCase>,
    pub value: Vec<Arm>,
    pub finally: Vec<Arm>,
}

pub struct OperationCase {
    /// Missing in `effect Name k -> ...`.
    pub instance: Option<Term>,
    pub arm: CaseArm,
}

/// `operation parameter continuation -> body`, or `operation parameter @ state -> body`.
pub struct CaseArm {
    pub operation: Path,
    pub parameter: Pattern,
    pub second: Pattern,
    pub guard: Option<Box<Term>>,
    pub body: Term,
}

pub struct Resource {
    pub state: Term,
    pub cases: Vec<CaseArm>,
}

pub struct Pattern {
    pub span: Span,
    pub kind: PatternKind,
}

pub enum PatternKind {
    Wildcard,
    Var(Name),
    Literal(Literal),
    Succ(Box<Pattern>),
    Label(Path, Option<Box<Pattern>>),
    Built(Vec<Name>, Option<Box<Pattern>>),
    Tuple(Vec<Pattern>),
    Nil,
    Cons(Box<Pattern>, Box<Pattern>),
    Record(Vec<(Path, Pattern)>),
    As(Box<Pattern>, Name),
    Annotated(Box<Pattern>, Type),
    Or(Vec<Pattern>),
}
