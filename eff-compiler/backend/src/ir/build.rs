//! Making types, functions and code.

use super::data::*;
use super::ids::*;
use super::prim::*;
use super::program::*;
use super::term::*;

impl Program {
    pub fn new() -> Self {
        let mut program = Self::default();
        for (name, labels) in [("unit", &["()"][..]), ("bool", &["false", "true"]), ("empty", &[])]
        {
            let data = program.new_data(name, DataKind::Plain);
            for label in labels {
                program.add_variant(data, label, Vec::new());
            }
        }
        program
    }

    pub fn var(&mut self, ty: Ty) -> Var {
        self.vars += 1;
        Var { id: self.vars, ty }
    }

    /// How many variables have been made, as a measure of size.
    pub fn var_count(&self) -> usize {
        self.vars as usize
    }

    pub fn vars(&mut self, types: &[Ty]) -> Vec<Var> {
        types.iter().map(|&ty| self.var(ty)).collect()
    }

    /// Fresh variables of the same types as the atoms.
    pub fn vars_like(&mut self, atoms: &[Atom]) -> Vec<Var> {
        self.vars(&atoms.iter().map(|atom| atom.ty()).collect::<Vec<_>>())
    }

    /// Fresh variables for the fields of a variant.
    pub fn field_vars(&mut self, data: DataId, tag: Tag) -> Vec<Var> {
        self.vars(&self.data[data].variants[tag].fields.clone())
    }

    pub fn text(&mut self, text: impl Into<String>) -> Atom {
        Atom::Const(Const::Text(self.texts.push(text.into())))
    }

    pub fn new_data(&mut self, name: &str, kind: DataKind) -> DataId {
        self.data.push(Data { name: name.into(), kind, variants: Vec::new() })
    }

    pub fn add_variant(&mut self, data: DataId, name: &str, fields: Vec<Ty>) -> Tag {
        let variants = &mut self.data[data].variants;
        variants.push(Variant { name: name.into(), fields, function: None });
        variants.len() - 1
    }

    /// Adds a variant that holds all but the last argument of the function.
    pub fn add_closure(&mut self, data: DataId, function: FnId) -> Tag {
        let Function { name, params, .. } = &self.functions[function];
        let fields: Vec<_> = params[..params.len() - 1].iter().map(|param| param.ty).collect();
        let variants = &mut self.data[data].variants;
        variants.push(Variant { name: name.clone(), fields, function: Some(function) });
        variants.len() - 1
    }

    /// A closure of a variant of its own, for a call that awaits its last argument.
    pub fn closure(&mut self, data: DataId, call: Call) -> Expr {
        Expr::construct(data, self.add_closure(data, call.function), call.args)
    }

    /// The arm that calls this variant of a closure on the argument.
    pub fn closure_arm(&mut self, data: DataId, tag: Tag, argument: Atom) -> Arm {
        let fields = self.field_vars(data, tag);
        let function = self.data[data].variants[tag].function.expect("a closure has a function");
        let call = Call { function, args: atoms(&fields) }.with(&[argument]);
        Arm::new(tag, fields, call)
    }

    pub fn tuple(&mut self, fields: Vec<Ty>) -> DataId {
        if let Some(&data) = self.tuples.get(&fields) {
            return data;
        }
        let data = self.new_data("tuple", DataKind::Plain);
        self.add_variant(data, "of", fields.clone());
        self.tuples.insert(fields, data);
        data
    }

    /// The type of a delayed state.
    pub fn delayed(&mut self, result: Ty) -> DataId {
        if let Some(&data) = self.delayed.get(&result) {
            return data;
        }
        let data =
            self.new_data("delayed", DataKind::Delayed(Signature { parameter: Ty::UNIT, result }));
        self.delayed.insert(result, data);
        data
    }

    /// For a type that the caller knows to be a closure.
    pub fn signature(&self, closure: Ty) -> Signature {
        self.data[closure.data()].signature().expect("only closures are applied")
    }

    pub fn define(&mut self, name: &str, params: Vec<Var>, result: Ty, body: Block) -> FnId {
        self.functions.push(Function { name: name.into(), params, result, body })
    }

    /// A function whose body comes later.
    pub fn declare(&mut self, name: &str, params: Vec<Var>, result: Ty) -> FnId {
        self.define(name, params, result, Block::default())
    }

    /// Makes a function of the block's free variables, with the `awaited` ones last and not passed.
    pub fn outline(&mut self, name: &str, body: Block, awaited: &[Var], result: Ty) -> Call {
        let mut params = body.free_vars();
        params.retain(|var| !awaited.contains(var));
        let args = atoms(&params);
        params.extend(awaited);
        Call { function: self.define(name, params, result, body), args }
    }
}

/// The statements of a block that is being built.
#[derive(Default)]
pub struct Code(pub Vec<Stmt>);

impl Code {
    pub fn bind(&mut self, program: &mut Program, ty: Ty, expr: Expr) -> Atom {
        if let Expr::Atom(atom) = expr {
            return atom;
        }
        let var = program.var(ty);
        self.0.push(Stmt::Let(var, expr));
        Atom::Var(var)
    }

    pub fn prim(&mut self, program: &mut Program, ty: Ty, prim: Prim, args: &[Atom]) -> Atom {
        self.bind(program, ty, Expr::Prim(prim, args.to_vec()))
    }

    pub fn construct(
        &mut self,
        program: &mut Program,
        data: DataId,
        tag: Tag,
        fields: Vec<Atom>,
    ) -> Atom {
        self.bind(program, Ty::Data(data), Expr::construct(data, tag, fields))
    }

    pub fn call(&mut self, program: &mut Program, call: Call) -> Atom {
        self.bind(program, program.functions[call.function].result, Expr::Call(call))
    }

    pub fn unpack(&mut self, program: &mut Program, value: Atom, tag: Tag) -> Vec<Atom> {
        let fields = program.field_vars(value.ty().data(), tag);
        let atoms = atoms(&fields);
        self.0.push(Stmt::Unpack(value, tag, fields));
        atoms
    }

    /// Adds the block's statements, and returns its tail.
    pub fn splice(&mut self, block: Block) -> Expr {
        self.0.extend(block.stmts);
        block.tail
    }

    pub fn finish(self, tail: impl Into<Block>) -> Block {
        let mut code = self;
        let tail = code.splice(tail.into());
        Block { stmts: code.0, tail }
    }
}

impl Expr {
    pub const IMPOSSIBLE: Self = Self::Prim(Prim::Impossible, Vec::new());

    pub fn construct(data: DataId, tag: Tag, fields: Vec<Atom>) -> Self {
        if fields.is_empty() {
            Self::Atom(Atom::tag(data, tag))
        } else {
            Self::Construct(data, tag, fields)
        }
    }

    pub fn call(function: FnId, args: Vec<Atom>) -> Self {
        Self::Call(Call { function, args })
    }

    pub fn branch(test: Atom, yes: impl Into<Block>, no: impl Into<Block>) -> Self {
        Self::Match(test, vec![Arm::new(1, Vec::new(), yes), Arm::new(0, Vec::new(), no)])
    }
}

impl Block {
    /// The block as one expression: a match on `()`.
    pub fn into_expr(self) -> Expr {
        if self.stmts.is_empty() {
            self.tail
        } else {
            Expr::Match(Atom::UNIT, vec![Arm::otherwise(self)])
        }
    }

    /// `yes` if the two atoms are equal, and otherwise `no`.
    pub fn if_equal(
        program: &mut Program,
        a: Atom,
        b: Atom,
        yes: impl Into<Self>,
        no: impl Into<Self>,
    ) -> Self {
        let mut code = Code::default();
        let equal = code.prim(program, Ty::BOOL, Prim::Test(Relation::Equal), &[a, b]);
        code.finish(Expr::branch(equal, yes, no))
    }
}

impl Perform {
    /// What it does when no handler takes it.
    pub fn answer(&self, program: &Program) -> Expr {
        Expr::call(program.ops[self.op].answer, vec![self.resource, self.parameter, self.site])
    }
}

impl Arm {
    pub fn new(tag: Tag, fields: Vec<Var>, body: impl Into<Block>) -> Self {
        Self { tag: Some(tag), fields, body: body.into() }
    }

    pub fn otherwise(body: impl Into<Block>) -> Self {
        Self { tag: None, fields: Vec::new(), body: body.into() }
    }
}

impl Call {
    /// The call with further arguments.
    pub fn with(&self, more: &[Atom]) -> Self {
        Self { function: self.function, args: [&self.args, more].concat() }
    }
}

impl Default for Block {
    fn default() -> Self {
        Expr::IMPOSSIBLE.into()
    }
}

impl From<Expr> for Block {
    fn from(tail: Expr) -> Self {
        Self { stmts: Vec::new(), tail }
    }
}

impl From<Atom> for Block {
    fn from(atom: Atom) -> Self {
        Expr::Atom(atom).into()
    }
}

impl From<Call> for Block {
    fn from(call: Call) -> Self {
        Expr::Call(call).into()
    }
}

/// Takes off the last `let` whose expression passes the test, and the statements after it.
pub fn split_at_last(
    stmts: &mut Vec<Stmt>,
    test: impl Fn(&Expr) -> bool,
) -> Option<(Var, Expr, Code)> {
    let place = stmts.iter().rposition(|stmt| matches!(stmt, Stmt::Let(_, expr) if test(expr)))?;
    let after = Code(stmts.split_off(place + 1));
    if let Stmt::Let(var, expr) = stmts.pop()? { Some((var, expr, after)) } else { None }
}
