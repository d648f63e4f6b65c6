//! Samplers: for each sort, a function from a place to the value that the search has put there.
//!
//! A place is a path. The parts of the value at `p` are at `p/0`, `p/1` and so on, and what a
//! function or a continuation does with `x` is at `p/N=x`.

use base::diagnostic::Diagnostic;
use base::typed::{Binding, Ground, LawParameter, Primitive, Statement, Term, TermKind, VarId};

use super::build::Builder;
use super::error::LawError;
use super::sort::{Form, Kind, Sort};

/// Only a type that grows as it recurses needs more samplers than this.
const SAMPLERS: usize = 200;

impl Builder {
    /// `let x = sample "x"`, under a `fun` if `x` is a computation.
    pub fn parameter(&mut self, parameter: &LawParameter) -> Result<Statement, Diagnostic> {
        let (sort, name) =
            (self.dirty(&parameter.annotation, &[]), self.program.vars[parameter.var].name.clone());
        if !self.testable(&sort) {
            return Err(LawError::NoValues(name).at(parameter.annotation.ty.span));
        }
        let place = self.text(&name);
        let mut value = self.sample(&sort, place);
        if parameter.annotation.dirt.is_some() {
            let unit = self.ground(Ground::Unit);
            let unit = self.fresh("unit", unit);
            value = self.function(unit, value);
        }
        Ok(self.define(self.binder(parameter.var), value))
    }

    /// Whether `sort` has values, and none is passed over because it cannot be made.
    fn testable(&mut self, sort: &Sort) -> bool {
        let lacking = |this: &mut Self, sort: &Sort| {
            sort.kind != Kind::Ground(Ground::Empty) && this.forms(sort).is_empty()
        };
        self.has_values(sort) && !self.reaches(sort, &lacking)
    }

    pub fn has_values(&mut self, sort: &Sort) -> bool {
        self.smallest(sort, &mut Vec::new()).is_some()
    }

    /// Whether `wanted` holds of `sort`, or of a sort that its values are made of.
    pub fn reaches(&mut self, sort: &Sort, wanted: &dyn Fn(&mut Self, &Sort) -> bool) -> bool {
        let mut seen = vec![sort.clone()];
        for index in 0..SAMPLERS {
            let Some(sort) = seen.get(index).cloned() else { break };
            if wanted(self, &sort) {
                return true;
            }
            for part in self.forms(&sort).into_iter().flat_map(parts) {
                if !seen.contains(&part) {
                    seen.push(part);
                }
            }
        }
        false
    }

    /// The value of `sort`, which has some, at `place`.
    pub fn sample(&mut self, sort: &Sort, place: Term) -> Term {
        let known = self.sampled.iter().find(|entry| entry.0 == *sort).map(|entry| entry.1);
        let sampler = known.unwrap_or_else(|| {
            let skeleton = self.arrow(place.skeleton, sort.skeleton);
            let sampler = self.fresh("sample", skeleton);
            self.sampled.push((sort.clone(), sampler));
            sampler
        });
        self.apply(self.var(sampler), place)
    }

    /// The definitions of all samplers, which are one recursive group.
    pub fn samplers(&mut self) -> Result<Vec<Binding>, Diagnostic> {
        let mut bindings = Vec::new();
        while let Some((sort, sampler)) = self.sampled.get(bindings.len()).cloned() {
            if bindings.len() == SAMPLERS {
                return Err(LawError::TooManyParts.at(self.span));
            }
            let term = self.sampler(&sort);
            bindings.push(Binding { params: Vec::new(), pattern: self.binder(sampler), term });
        }
        Ok(bindings)
    }

    /// `fun place -> match %choose place "forms" with 0 -> ... | _ -> ...`.
    fn sampler(&mut self, sort: &Sort) -> Term {
        let string = self.ground(Ground::String);
        let place = self.fresh("place", string);
        let forms = self.forms(sort).into_iter();
        let forms =
            forms.filter_map(|form| Some((self.source(&form, sort, true, &mut Vec::new())?, form)));
        let mut forms: Vec<_> = forms.collect();
        // The search takes the first form where it has not decided, so that one must not recurse.
        forms.sort_by_key(|((size, _), _)| *size);

        let marked = |((_, text), form): &((usize, String), Form)| match form {
            Form::Bottom => format!("⊥{text}"),
            _ => text.clone(),
        };
        let menu = self.text(&forms.iter().map(marked).collect::<Vec<_>>().join("\n"));
        let choice = self.primitive(Primitive::Choose, vec![self.var(place), menu], Ground::Int);
        let values: Vec<_> =
            forms.into_iter().map(|(_, form)| self.value(form, sort, place)).collect();
        let body = self.switch(choice, values);
        self.function(place, body)
    }

    fn value(&mut self, form: Form, sort: &Sort, place: VarId) -> Term {
        let mut all = |sorts: &[Sort]| -> Vec<Term> {
            sorts
                .iter()
                .enumerate()
                .map(|(index, sort)| self.part(sort, place, index, None))
                .collect()
        };
        let kind = match form {
            Form::Literal(literal) => TermKind::Literal(literal),
            Form::Instance(var) => return self.var(var),
            Form::Tuple(sorts) => TermKind::Tuple(all(&sorts)),
            Form::Made(primitive, _, sorts) => {
                TermKind::Primitive(primitive, collection_first(all(&sorts), sort))
            }
            Form::Record(_, sorts) => {
                TermKind::Record(all(&sorts).into_iter().enumerate().collect())
            }
            Form::Label(label, payload) => {
                let payload = payload.map(|payload| match self.cell(label, &payload) {
                    Some(cell) => self.value(Form::Tuple(cell.to_vec()), &payload, place),
                    None => self.part(&payload, place, 0, None),
                });
                TermKind::Label(label, payload.map(Box::new))
            }
            Form::Function([parameter, result]) => {
                let argument = self.fresh("argument", parameter.skeleton);
                let body = self.part(&result, place, 0, Some(argument));
                return self.function(argument, body);
            }
            Form::Val(value) => return self.part(&value, place, 0, None),
            Form::Call(instance, operation, [parameter, result]) => {
                let generic = TermKind::Operation(Box::new(self.var(instance)), operation);
                let skeleton = self.arrow(parameter.skeleton, result.skeleton);
                let parameter = self.part(&parameter, place, 0, None);
                let call = self.apply(self.term(skeleton, generic), parameter);
                if result.kind == Kind::Ground(Ground::Empty) {
                    TermKind::Match(Box::new(call), Vec::new())
                } else {
                    let answer = self.fresh("answer", result.skeleton);
                    let rest = self.part(sort, place, 1, Some(answer));
                    return self.block(vec![self.define(self.binder(answer), call)], rest);
                }
            }
            // The search ends the run when it chooses this form.
            Form::Bottom => {
                let message = self.text("the search went on past bottom");
                let never = self.primitive(Primitive::Panic, vec![message], Ground::Empty);
                TermKind::Match(Box::new(never), Vec::new())
            }
        };
        self.term(sort.skeleton, kind)
    }

    /// The part at `index` of the value at `place`, which may depend on `key`.
    fn part(&mut self, sort: &Sort, place: VarId, index: usize, key: Option<VarId>) -> Term {
        let step = match key {
            Some(key) => self.described(&format!("/{index}="), self.var(key)),
            None => self.text(&format!("/{index}")),
        };
        let place = self.concat(self.var(place), step);
        self.sample(sort, place)
    }
}

/// A primitive takes its collection first, wherever the prelude's function does.
fn collection_first(mut arguments: Vec<Term>, whole: &Sort) -> Vec<Term> {
    arguments.sort_by_key(|argument| argument.skeleton != whole.skeleton);
    arguments
}

/// The sorts that are sampled to make a value of this form.
fn parts(form: Form) -> Vec<Sort> {
    match form {
        Form::Tuple(sorts) | Form::Record(_, sorts) | Form::Made(_, _, sorts) => sorts,
        Form::Label(_, Some(sort))
        | Form::Function([_, sort])
        | Form::Val(sort)
        | Form::Call(_, _, [sort, _]) => vec![sort],
        _ => Vec::new(),
    }
}
