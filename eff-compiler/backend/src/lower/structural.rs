//! Comparison and `to_string`, as one function for each type that needs it.
//!
//! They are ordinary code, so they loop along a list and grow the stack on deep data.

use base::typed::TypeKind;
use indexmap::IndexMap;

use super::Lowerer;
use super::term::{CONS, NIL};
use super::types::Origin;
use crate::ir::*;

#[derive(Default)]
pub struct Functions {
    declared: IndexMap<(Purpose, DataId), FnId>,
    undefined: Vec<(Purpose, DataId, FnId)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Purpose {
    /// Of two values: as [`Prim::Compare`].
    Compare,
    /// Of a value: the place of its variant.
    Tag,
    /// Of a string and a value: the string with the value after it.
    Show,
    /// The same, as the payload of a label.
    ShowPayload,
}

impl Lowerer<'_> {
    fn structural(&mut self, purpose: Purpose, data: DataId) -> FnId {
        if let Some(&function) = self.structural.declared.get(&(purpose, data)) {
            return function;
        }
        let value = Ty::Data(data);
        let (name, params, result) = match purpose {
            Purpose::Compare => ("compare", vec![value, value], Ty::INT),
            Purpose::Tag => ("tag", vec![value], Ty::INT),
            Purpose::Show | Purpose::ShowPayload => ("show", vec![Ty::TEXT, value], Ty::TEXT),
        };
        let params = self.program.vars(&params);
        let function = self.program.declare(name, params, result);
        self.structural.declared.insert((purpose, data), function);
        self.structural.undefined.push((purpose, data, function));
        function
    }

    /// Runs last, when a type that still has no variants is known to have no values.
    pub(super) fn define_structural(&mut self) {
        while let Some((purpose, data, function)) = self.structural.undefined.pop() {
            let args = atoms(&self.program.functions[function].params);
            self.program.functions[function].body = self.block(|this| match purpose {
                Purpose::Compare => this.compare_data(data, args[0], args[1]),
                Purpose::Tag => {
                    this.each_variant(args[0], |_, tag, _| Expr::Atom(Atom::int(tag as i64)))
                }
                Purpose::Show => this.show_data(args[0], args[1], false),
                Purpose::ShowPayload => this.show_data(args[0], args[1], true),
            });
        }
    }

    fn each_variant(
        &mut self,
        value: Atom,
        mut lower: impl FnMut(&mut Self, Tag, &[Atom]) -> Expr,
    ) -> Expr {
        let data = value.ty().data();
        let arms = (0..self.program.data[data].variants.len()).map(|tag| {
            let fields = self.program.field_vars(data, tag);
            let body = self.block(|this| lower(this, tag, &atoms(&fields)));
            Arm::new(tag, fields, body)
        });
        Expr::Match(value, arms.collect())
    }

    pub(super) fn test(&mut self, relation: Relation, a: Atom, b: Atom) -> Expr {
        if a.ty() == Ty::BOOL || !matches!(a.ty(), Ty::Data(_)) {
            return Expr::Prim(Prim::Test(relation), vec![a, b]);
        }
        let order = self.compare(a, b);
        Expr::Prim(Prim::Test(relation), vec![self.bind(Ty::INT, order), Atom::int(0)])
    }

    fn compare(&mut self, a: Atom, b: Atom) -> Expr {
        match a.ty() {
            Ty::Data(data) => Expr::call(self.structural(Purpose::Compare, data), vec![a, b]),
            _ => Expr::Prim(Prim::Compare, vec![a, b]),
        }
    }

    fn compare_data(&mut self, data: DataId, a: Atom, b: Atom) -> Expr {
        let by_tag = |this: &mut Self| {
            let tag = this.structural(Purpose::Tag, data);
            Expr::Prim(Prim::Compare, vec![this.call(tag, vec![a]), this.call(tag, vec![b])])
        };
        let Data { kind, variants, .. } = &self.program.data[data];
        if let DataKind::Collection(kind) = *kind {
            return self.compare_collections(kind, a, b);
        }
        // Instances are compared by identity alone, which is their first field.
        let (count, compared) =
            (variants.len(), if *kind == DataKind::Instance { 1 } else { usize::MAX });
        if variants.iter().all(|variant| variant.fields.is_empty()) {
            return by_tag(self);
        }
        self.each_variant(a, |this, tag, left| {
            let right = this.program.field_vars(data, tag);
            let pairs: Vec<_> = left.iter().copied().zip(atoms(&right)).take(compared).collect();
            let mut arms =
                vec![Arm::new(tag, right, this.block(|this| this.compare_fields(&pairs)))];
            arms.extend((count > 1).then(|| Arm::otherwise(this.block(by_tag))));
            Expr::Match(b, arms)
        })
    }

    pub(super) fn compare_fields(&mut self, pairs: &[(Atom, Atom)]) -> Expr {
        match *pairs {
            [] => Expr::Atom(Atom::int(0)),
            [(a, b)] => self.compare(a, b),
            [(a, b), ref rest @ ..] => {
                let order = self.compare(a, b);
                let order = self.bind(Ty::INT, order);
                let rest = self.block(|this| this.compare_fields(rest));
                let decided = Block::if_equal(&mut self.program, order, Atom::int(0), rest, order);
                self.current.code.splice(decided)
            }
        }
    }

    pub(super) fn show_alone(&mut self, value: Atom) -> Atom {
        if let Ty::Scalar(_) = value.ty() {
            return self.prim(Ty::TEXT, Prim::Show, &[value]);
        }
        let empty = self.program.text("");
        self.show(empty, value, false)
    }

    pub(super) fn show(&mut self, text: Atom, value: Atom, is_payload: bool) -> Atom {
        let shown = match value.ty() {
            Ty::Data(data) => {
                let function = self.structural(
                    if is_payload { Purpose::ShowPayload } else { Purpose::Show },
                    data,
                );
                return self.call(function, vec![text, value]);
            }
            Ty::Opaque(_) => return self.append(text, "<rust>"),
            Ty::INT | Ty::FLOAT if is_payload => self.prim(Ty::TEXT, Prim::ShowPayload, &[value]),
            _ => self.prim(Ty::TEXT, Prim::Show, &[value]),
        };
        self.prim(Ty::TEXT, Prim::Concat, &[text, shown])
    }

    pub(super) fn append(&mut self, text: Atom, suffix: &str) -> Atom {
        let suffix = self.program.text(suffix);
        self.prim(Ty::TEXT, Prim::Concat, &[text, suffix])
    }

    fn show_data(&mut self, text: Atom, value: Atom, is_payload: bool) -> Expr {
        let (source, data) = (self.source, value.ty().data());
        if let DataKind::Collection(kind) = self.program.data[data].kind {
            return self.show_collection(kind, [text, value], is_payload);
        }
        let declared = match self.types.origin(data) {
            Some(Origin::Function(..)) => return Expr::Atom(self.append(text, "<fun>")),
            Some(Origin::Handler(..)) => return Expr::Atom(self.append(text, "<handler>")),
            Some(Origin::Named(id, _)) if *id == source.list => return self.show_list(text, value),
            Some(Origin::Named(id, _)) => Some(&source.types[*id].kind),
            Some(_) => {
                return self.each_variant(value, |this, _, parts| {
                    Expr::Atom(this.show_tuple(text, parts))
                });
            }
            None => None,
        };
        self.each_variant(value, |this, tag, fields| {
            Expr::Atom(match declared {
                Some(TypeKind::Effect(_)) => this.append(text, "<instance>"),
                Some(TypeKind::Record(declared)) => {
                    let text = declared.iter().zip(fields).enumerate().fold(
                        text,
                        |text, (place, (field, &value))| {
                            let text = this.append(
                                text,
                                &format!(
                                    "{}{} = ",
                                    if place == 0 { "{" } else { "; " },
                                    field.name
                                ),
                            );
                            this.show(text, value, false)
                        },
                    );
                    this.append(text, "}")
                }
                _ => {
                    let label = this.program.data[data].variants[tag].name.clone();
                    this.show_label(text, &label, fields, is_payload)
                }
            })
        })
    }

    fn show_label(&mut self, text: Atom, label: &str, fields: &[Atom], is_payload: bool) -> Atom {
        if fields.is_empty() {
            return self.append(text, label);
        }
        let text = self.append(text, &format!("{}{label} ", if is_payload { "(" } else { "" }));
        let text = match *fields {
            [payload] => self.show(text, payload, true),
            _ => self.show_tuple(text, fields),
        };
        if is_payload { self.append(text, ")") } else { text }
    }

    pub(super) fn show_tuple(&mut self, text: Atom, parts: &[Atom]) -> Atom {
        let text = parts.iter().enumerate().fold(text, |text, (place, &part)| {
            let text = self.append(text, if place == 0 { "(" } else { ", " });
            self.show(text, part, false)
        });
        self.append(text, ")")
    }

    fn show_list(&mut self, text: Atom, list: Atom) -> Expr {
        self.each_variant(list, |this, tag, fields| {
            if tag == NIL {
                return Expr::Atom(this.append(text, "[]"));
            }
            debug_assert_eq!(tag, CONS);
            let rest =
                this.fold_list("show_items", list.ty().data(), Ty::TEXT, |this, text, item| {
                    let text = this.append(text, "; ");
                    this.show(text, item, false)
                });
            let text = this.append(text, "[");
            let text = this.show(text, fields[0], false);
            let text = this.call(rest, vec![fields[1], text]);
            Expr::Atom(this.append(text, "]"))
        })
    }
}
