//! The resolved tree: a program as written, with each name replaced by what it means.
//!
//! Which label, field or operation is meant can depend on a type, so there the tree holds the
//! candidates. What has an error is an `Error` node, and the rest of the tree is as usual.

use std::ops::Range;

use base::diagnostic::Diagnostic;
use base::id;
use base::source::Span;
use base::table::Table;
use base::typed::{
    Attributes, Constructor, Export, Ground, Import, InputId, Literal, Primitive, RustId, TypeId,
    VarId,
};
use indexmap::IndexMap;

use super::error::{Hint, Namespace};
pub use crate::syntax::ast::Name;

id! {
    /// A type that stands for another.
    AbbreviationId
}
id! {
    /// A type variable, in one declaration or annotated `let`.
    TypeVarId
}
id! {
    /// A label, a field or an operation, as it came into one module's scope.
    CandidateId
}
id! {
    /// A `#use` of a module.
    UseId
}

pub struct Resolved {
    pub definitions: Definitions,
    /// What the program reaches of the prelude, then each module after those that it uses, and
    /// last the program itself.
    pub modules: Vec<Module>,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Default)]
pub struct Definitions {
    pub vars: Table<VarId, Var>,
    pub types: Table<TypeId, TypeDef>,
    pub abbreviations: Table<AbbreviationId, Abbreviation>,
    pub type_vars: Table<TypeVarId, String>,
    pub candidates: Table<CandidateId, Candidate>,
    pub inputs: Table<InputId, Name>,
    pub rust: Table<RustId, Span>,
    /// Whether any term or pattern has a constructor of Rust's.
    pub has_constructors: bool,
    /// The qualifier of each.
    pub uses: Table<UseId, String>,
    /// The type of each primitive that is called, with its variables.
    pub signatures: IndexMap<Primitive, (Vec<TypeVarId>, Type)>,
}

pub struct Module {
    /// Missing for the prelude and for the program itself.
    pub import: Option<Import>,
    pub place: Place,
    /// Its variables, among which are some of the prelude's.
    pub vars: Range<VarId>,
    pub phrases: Vec<Phrase>,
}

/// A module and its crate, each by a number.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub module: usize,
    pub home: usize,
}

/// Who may use a definition.
#[derive(Clone, Copy)]
pub enum Audience {
    Module(usize),
    Crate(usize),
    Everyone,
}

impl Audience {
    pub fn includes(self, place: Place) -> bool {
        match self {
            Self::Module(module) => module == place.module,
            Self::Crate(home) => home == place.home,
            Self::Everyone => true,
        }
    }
}

pub struct Var {
    pub name: Name,
    pub kind: VarKind,
    /// In an or-pattern, the variable of this name in an earlier alternative, which it stands for.
    pub same_as: Option<VarId>,
    pub attributes: Attributes,
}

#[derive(Clone, Copy, PartialEq)]
pub enum VarKind {
    Plain,
    /// It is written as a function, and so has no fields or operations.
    Function,
    /// It is declared with `instance` or `effect`, and any type of its module may name it.
    Instance,
    /// A parameter of a law that stands for a computation.
    Computation,
}

pub struct TypeDef {
    pub name: Name,
    pub params: Vec<TypeVarId>,
    pub kind: DefKind,
    /// Its labels, fields or operations. Their types are in its [`Declaration`].
    pub members: IndexMap<String, Attributes>,
    pub audience: Audience,
    pub export: Option<Export>,
    pub attributes: Attributes,
}

#[derive(Clone, Copy, PartialEq)]
pub enum DefKind {
    Variant,
    Record,
    /// For `effect Name : ...`, with its one instance.
    Effect(Option<VarId>),
    Rust(RustId),
}

impl DefKind {
    /// Where the names of its members are.
    pub fn namespace(self) -> Option<Namespace> {
        match self {
            Self::Variant => Some(Namespace::Label),
            Self::Record => Some(Namespace::Field),
            Self::Effect(_) => Some(Namespace::Operation),
            Self::Rust(_) => None,
        }
    }
}

pub struct Abbreviation {
    pub name: Name,
    pub params: Vec<TypeVarId>,
    pub body: Type,
}

#[derive(Clone, Copy, PartialEq)]
pub enum TypeName {
    Ground(Ground),
    Declared(TypeId),
    Abbreviation(AbbreviationId),
}

/// A label, a field or an operation, as a term or a pattern names it.
pub struct Member {
    pub name: Name,
    pub namespace: Namespace,
    /// The latest of this name in scope, or in the module that qualifies it.
    pub latest: Option<CandidateId>,
    pub is_qualified: bool,
    /// No type has a field or an operation of this name, in scope or not.
    pub is_unknown: bool,
    /// What to say if it turns out to mean nothing.
    pub hint: Option<Box<Hint>>,
}

#[derive(Clone, Copy)]
pub struct Candidate {
    pub owner: TypeId,
    /// Its place among the owner's members.
    pub index: usize,
    /// What brought it into scope, unless it is the module's own or the prelude's.
    pub through: Option<UseId>,
    pub earlier: Option<CandidateId>,
}

impl Definitions {
    /// Whether any value can come from Rust.
    pub fn has_rust(&self) -> bool {
        self.has_constructors || !self.rust.is_empty() || !self.inputs.is_empty()
    }

    /// What a name may mean, the latest first.
    pub fn candidates(&self, member: &Member) -> impl Iterator<Item = Candidate> + Clone + use<'_> {
        let get = |id: Option<CandidateId>| id.map(|id| self.candidates[id]);
        std::iter::successors(get(member.latest), move |candidate| get(candidate.earlier))
    }
}

pub struct Phrase {
    pub kind: PhraseKind,
    pub faults: Faults,
}

/// What the resolver knows to be wrong with a phrase, and what it would blame for more.
#[derive(Default)]
pub struct Faults {
    /// Whether anything is, though perhaps it is reported elsewhere.
    pub any: bool,
    pub errors: Vec<Diagnostic>,
    /// Whether the phrase is not what its writer meant, so that more errors would say nothing.
    pub is_misread: bool,
    /// Variables that its writer may have meant to define.
    pub intended: Vec<VarId>,
    /// A variable that its writer may have meant to define again.
    pub redefined: Option<VarId>,
    /// An argument that is laid out like the start of the next phrase.
    pub outdented: Option<Span>,
}

pub enum PhraseKind {
    /// Types that may mention one another.
    Types(Vec<Declaration>),
    Instance(VarId, Type),
    /// `effect Name : ...`: the instance, and its effect.
    Effect(VarId, Declaration),
    Let(Definition, Option<Export>),
    Term(Term),
    Law(Law),
    TypeOf(Term),
    Error,
}

pub enum Declaration {
    Abbreviation(AbbreviationId),
    /// With the types of each member: a label's payload if it has one, a field's type, or an
    /// operation's parameter and result.
    Type(TypeId, Vec<Vec<Type>>),
}

pub struct Law {
    pub name: Name,
    pub parameters: Vec<(VarId, Dirty)>,
    pub left: Term,
    pub right: Term,
}

pub struct Type {
    pub span: Span,
    pub kind: TypeKind,
}

pub enum TypeKind {
    Variable(TypeVarId),
    /// `_`.
    Inferred,
    /// With as many arguments as it takes, unless they are all to be inferred.
    Named(TypeName, Option<Vec<Type>>),
    Tuple(Vec<Type>),
    Region(Box<Type>, Vec<(VarId, Span)>),
    Function(Box<Type>, Box<Dirty>),
    Handler(Box<Dirty>, Box<Dirty>),
    Error,
}

pub struct Dirty {
    pub ty: Type,
    pub dirt: Option<Vec<DirtItem>>,
}

pub struct DirtItem {
    pub span: Span,
    pub instance: VarId,
    pub operation: Option<Member>,
}

pub struct Definition {
    pub recursive: bool,
    pub bindings: Vec<(Pattern, Term)>,
    /// The variables of all its patterns.
    pub bound: Vec<VarId>,
}

pub struct Term {
    pub span: Span,
    pub kind: TermKind,
}

pub enum TermKind {
    Var(VarId),
    Literal(Literal),
    Label(Member, Option<Box<Term>>),
    /// A constructor of Rust's, and its fields.
    Built(Constructor, Vec<Term>),
    Tuple(Vec<Term>),
    List(Vec<Term>),
    Cons(Box<Term>, Box<Term>),
    Record(Vec<(Member, Term)>),
    /// `{record with field = term}`.
    Update(Box<Term>, Vec<(Member, Term)>),
    /// `term.name`, with the name as a field and as an operation.
    Select(Box<Term>, Box<[Member; 2]>),
    Operation(Box<Term>, Member),
    Function(Vec<Arm>),
    Apply(Box<Term>, Vec<Term>),
    /// A primitive with all its arguments, and the name by which it is called.
    Primitive(Primitive, Name, Vec<Term>),
    Block(Vec<Statement>, Box<Term>),
    And(Box<Term>, Box<Term>),
    Or(Box<Term>, Box<Term>),
    If(Box<Term>, Box<Term>, Option<Box<Term>>),
    Match(Box<Term>, Vec<Arm>),
    While(Box<Term>, Box<Term>),
    For(Box<For>),
    /// The instance of an `effect Name`, and the parameter.
    Perform(Box<Term>, Option<Box<Term>>),
    Handler(Box<Handler>),
    With(Box<Term>, Box<Term>),
    Handle(Box<Term>, Box<Handler>),
    New(Type, Option<Box<Resource>>),
    Annotated(Box<Term>, Box<Dirty>),
    Input(InputId),
    /// A Rust block and the variables that it may see.
    Rust(RustId, Vec<VarId>),
    /// With the terms inside it that are still to be checked.
    Error(Vec<Term>),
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
    pub var: VarId,
    pub from: Term,
    pub to: Term,
    pub downwards: bool,
    pub body: Term,
}

pub struct Handler {
    pub span: Span,
    pub value: Vec<Arm>,
    pub cases: Vec<OperationCase>,
    pub finally: Vec<Arm>,
}

pub struct OperationCase {
    pub instance: Term,
    /// Missing in `effect Name k -> ...`, whose instance has only one.
    pub operation: Option<Member>,
    pub arm: CaseArm,
}

/// `parameter continuation -> body`, or `parameter @ state -> body`.
pub struct CaseArm {
    pub parameter: Pattern,
    pub second: Pattern,
    pub guard: Option<Box<Term>>,
    pub body: Term,
}

pub struct Resource {
    pub state: Term,
    pub cases: Vec<(Member, CaseArm)>,
}

pub struct Pattern {
    pub span: Span,
    pub kind: PatternKind,
}

pub enum PatternKind {
    Wildcard,
    Var(VarId),
    Literal(Literal),
    Succ(Box<Pattern>),
    Label(Member, Option<Box<Pattern>>),
    Built(Constructor, Vec<Pattern>),
    Tuple(Vec<Pattern>),
    Nil,
    Cons(Box<Pattern>, Box<Pattern>),
    Record(Vec<(Member, Pattern)>),
    As(Box<Pattern>, VarId),
    Annotated(Box<Pattern>, Type),
    Or(Vec<Pattern>),
    /// With the patterns inside it, whose variables are still bound.
    Error(Vec<Pattern>),
}
