//! The syntax tree: a program as written, before names are resolved.

use base::source::Span;
use base::typed::{Export, Literal};

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub struct Phrase {
    pub kind: PhraseKind,
    pub export: Option<Export>,
    /// An argument that is laid out like the start of the next phrase, as when `;;` is missing.
    pub outdented: Option<Span>,
}

#[derive(Debug)]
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
}

#[derive(Debug)]
pub struct Law {
    pub name: Name,
    pub parameters: Vec<(Name, Type)>,
    pub left: Term,
    pub right: Term,
}

#[derive(Debug)]
pub struct TypeDef {
    pub params: Vec<Name>,
    pub name: Name,
    pub body: TypeBody,
}

#[derive(Debug)]
pub enum TypeBody {
    Abbreviation(Type),
    Variant(Vec<(Name, Option<Type>)>),
    Record(Vec<(Name, Type)>),
    Effect(Vec<Operation>),
    Rust(Span),
}

#[derive(Debug)]
pub struct Operation {
    pub name: Name,
    /// Missing in `effect Tick : int`.
    pub parameter: Option<Type>,
    pub result: Type,
}

#[derive(Debug)]
pub struct Type {
    pub span: Span,
    pub kind: TypeKind,
}

#[derive(Debug)]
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

#[derive(Debug)]
pub struct DirtItem {
    pub instance: Name,
    pub operation: Option<Name>,
}

#[derive(Debug)]
pub struct Definition {
    pub recursive: bool,
    /// `f x = t` has become `f = fun x -> t`.
    pub bindings: Vec<(Pattern, Term)>,
}

#[derive(Debug)]
pub struct Term {
    pub span: Span,
    pub kind: TermKind,
}

#[derive(Debug)]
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

#[derive(Debug)]
pub enum Statement {
    Let(Definition),
    Do(Term),
}

#[derive(Debug)]
pub struct Arm {
    pub pattern: Pattern,
    pub body: Term,
}

#[derive(Debug)]
pub struct For {
    pub var: Name,
    pub from: Term,
    pub to: Term,
    pub downwards: bool,
    pub body: Term,
}

#[derive(Debug)]
pub struct Handler {
    pub span: Span,
    pub cases: Vec<OperationCase>,
    pub value: Vec<Arm>,
    pub finally: Vec<Arm>,
}

#[derive(Debug)]
pub struct OperationCase {
    /// Missing in `effect Name k -> ...`.
    pub instance: Option<Term>,
    pub arm: CaseArm,
}

/// `operation parameter continuation -> body`, or `operation parameter @ state -> body`.
#[derive(Debug)]
pub struct CaseArm {
    pub operation: Name,
    pub parameter: Pattern,
    pub second: Pattern,
    pub body: Term,
}

#[derive(Debug)]
pub struct Resource {
    pub state: Term,
    pub cases: Vec<CaseArm>,
}

#[derive(Debug)]
pub struct Pattern {
    pub span: Span,
    pub kind: PatternKind,
}

#[derive(Debug)]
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
