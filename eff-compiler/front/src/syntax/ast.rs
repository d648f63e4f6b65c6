//! The syntax tree: a program as written, before names are resolved.

use base::source::Span;
use base::typed::{Export, Literal};

use super::remains::Remains;

#[derive(Clone)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

pub struct Phrase {
    pub span: Span,
    pub kind: PhraseKind,
    pub export: Option<Export>,
    /// An argument that is laid out like the start of the next phrase, as when `;;` is missing.
    pub outdented: Option<Span>,
    /// The `f` of a line at the margin that starts `f x y =`, as when `let` is missing.
    pub like_definition: Option<Name>,
}

pub enum PhraseKind {
    Types(Vec<TypeDef>),
    Instance(Name, Type),
    /// `effect Name : type`.
    Effect(Operation),
    Let(Definition),
    /// Replaced by the file's phrases before inference.
    Use(Name),
    Term(Term),
    Law(Law),
    /// A phrase that has an error, or needs one that has.
    Broken(Remains),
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
}

pub enum TypeBody {
    Abbreviation(Type),
    Variant(Vec<(Name, Option<Type>)>),
    Record(Vec<(Name, Type)>),
    Effect(Vec<Operation>),
    Rust(Span),
}

pub struct Operation {
    pub name: Name,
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
    Named(Name, Vec<Type>),
    Tuple(Vec<Type>),
    Region(Box<Type>, Vec<Name>),
    /// Allowed only where the grammar has a dirty type.
    Dirty(Box<Type>, Vec<DirtItem>),
    Function(Box<Type>, Box<Type>),
    Handler(Box<Type>, Box<Type>),
}

pub struct DirtItem {
    pub instance: Name,
    pub operation: Option<Name>,
}

pub struct Definition {
    pub recursive: bool,
    /// `f x = t` has become `f = fun x -> t`.
    pub bindings: Vec<(Pattern, Term)>,
}

pub struct Term {
    pub span: Span,
    pub kind: TermKind,
}

pub enum TermKind {
    Var(String),
    Literal(Literal),
    Label(Name, Option<Box<Term>>),
    Tuple(Vec<Term>),
    List(Vec<Term>),
    Cons(Box<Term>, Box<Term>),
    Record(Vec<(Name, Term)>),
    /// `term.name`: a field or an operation.
    Select(Box<Term>, Name),
    /// `term#name`.
    Operation(Box<Term>, Name),
    Function(Vec<Arm>),
    Apply(Box<Term>, Vec<Term>),
    Primitive(String, Vec<Term>),
    Block(Vec<Statement>, Box<Term>),
    And(Box<Term>, Box<Term>),
    Or(Box<Term>, Box<Term>),
    If(Box<Term>, Box<Term>, Option<Box<Term>>),
    Match(Box<Term>, Vec<Arm>),
    While(Box<Term>, Box<Term>),
    For(Box<For>),
    Perform(Name, Option<Box<Term>>),
    Handler(Box<Handler>),
    /// `with handler handle computation`.
    With(Box<Term>, Box<Term>),
    /// `handle computation with cases`, or a `match` that has effect cases.
    Handle(Box<Term>, Box<Handler>),
    New(Name, Option<Box<Resource>>),
    Annotated(Box<Term>, Type),
    Input(String),
    /// A Rust block and the names that it mentions.
    Rust(Vec<String>),
}

pub enum Statement {
    Let(Definition),
    Do(Term),
}

pub struct Arm {
    pub pattern: Pattern,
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
    pub operation: Name,
    pub parameter: Pattern,
    pub second: Pattern,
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
    Var(String),
    Literal(Literal),
    Succ(Box<Pattern>),
    Label(Name, Option<Box<Pattern>>),
    Tuple(Vec<Pattern>),
    Nil,
    Cons(Box<Pattern>, Box<Pattern>),
    Record(Vec<(Name, Pattern)>),
    As(Box<Pattern>, Name),
    Annotated(Box<Pattern>, Type),
}
