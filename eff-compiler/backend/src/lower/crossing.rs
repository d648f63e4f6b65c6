//! The types of the values that pass between Eff and Rust.

use base::limits::RUST_TYPE_DEPTH;
use base::typed::TypeId;

use super::Lowerer;
use super::types::Origin;
use crate::error::Refusal;
use crate::interface::{Crossing, Declaration, Shape, Signature};
use crate::ir::{DataId, Foreign, Ty};

impl Lowerer<'_> {
    pub(super) fn shape(&self, ty: Ty) -> Shape {
        let data = match (ty, ty.ground()) {
            (_, Some(ground)) => return Shape::Ground(ground),
            (Ty::Opaque(foreign), _) => return Shape::Opaque(foreign),
            _ => ty.data(),
        };
        match self.types.origin(data) {
            Some(Origin::Tuple) => {
                Shape::Tuple(self.fields(data, 0).iter().map(|&part| self.shape(part)).collect())
            }
            Some(Origin::Named(id, arguments)) => {
                let mut argument = |place: usize| self.shape(arguments[place]);
                self.interface.declarations.named(self.source, *id, &mut argument)
            }
            Some(Origin::Handler(..)) => Shape::Sealed("a handler"),
            _ => Shape::Sealed("a function"),
        }
    }

    /// What in the type has no counterpart in Rust.
    pub(super) fn sealed(&self, ty: Ty) -> Option<&'static str> {
        self.interface.declarations.sealed(&self.shape(ty))
    }

    pub(super) fn fields(&self, data: DataId, tag: usize) -> Vec<Ty> {
        self.program.data[data].variants[tag].fields.clone()
    }

    /// The parameters of a curried function, up to `most`, and what is left of its type.
    pub(super) fn uncurry(&self, mut ty: Ty, most: usize) -> (Vec<Ty>, Ty) {
        let mut params = Vec::new();
        while params.len() < most
            && let Ty::Data(data) = ty
            && let Some(&Origin::Function(parameter, result)) = self.types.origin(data)
        {
            params.push(parameter);
            ty = result;
        }
        (params, ty)
    }

    pub(super) fn crossing(&mut self, ty: Ty) -> Crossing {
        let shape = self.shape(ty);
        self.open_up(&shape, ty);
        Crossing { ty, shape }
    }

    pub(super) fn crossings(&mut self, params: &[Ty], result: Ty) -> Signature {
        let params: Vec<_> = params.iter().map(|&param| self.crossing(param)).collect();
        Signature { params, result: self.crossing(result) }
    }

    /// Refuses a type that Rust is to see, if rustc would.
    pub(super) fn fits_in_rust(&mut self, id: TypeId) -> bool {
        let Declaration { name, span, depth, .. } = &self.interface.declarations[id];
        let fits = *depth <= RUST_TYPE_DEPTH;
        if !fits {
            self.give_up(Refusal::TypeTooDeep { name }.at(*span));
        }
        fits
    }

    /// Gives variants to each type that Rust will build or open.
    fn open_up(&mut self, shape: &Shape, ty: Ty) {
        match shape {
            Shape::Ground(_) | Shape::Opaque(_) | Shape::Sealed(_) => {}
            Shape::Boxed(inner) => self.open_up(inner, ty),
            Shape::Tuple(parts) | Shape::Collection(_, parts) => {
                let fields = self.fields(ty.data(), 0);
                for (part, ty) in parts.iter().zip(fields) {
                    self.open_up(part, ty);
                }
            }
            Shape::Enum(builtin, arguments) => {
                self.fill(ty.data());
                for (tag, (_, payload)) in builtin.labels.iter().enumerate() {
                    if let Some(place) = *payload {
                        self.open_up(&arguments[place], self.fields(ty.data(), tag)[0]);
                    }
                }
            }
            Shape::List(item) => {
                self.fill(ty.data());
                self.open_up(item, self.fields(ty.data(), 1)[0]);
            }
            Shape::Declared(id, _) if !self.fits_in_rust(*id) => {}
            Shape::Declared(id, shapes) => {
                let (data, declaration) = (ty.data(), &self.interface.declarations[*id]);
                let Some(Origin::Named(_, given)) = self.types.origin(data) else { return };
                let params = &self.source.types[*id].params;
                let argument = |&generic| {
                    let place = params.iter().position(|&param| Foreign::Param(param) == generic);
                    place.map_or(Ty::Opaque(generic), |place| given[place])
                };
                let arguments: Vec<_> = declaration.generics.iter().map(argument).collect();
                if self.interface.arguments.insert(data, arguments.clone()).is_none() {
                    let variants = declaration.form.variants();
                    let shapes: Vec<Shape> = variants.concat().into_iter().cloned().collect();
                    self.fill(data);
                    let tags = 0..self.program.data[data].variants.len();
                    let fields: Vec<_> = tags.flat_map(|tag| self.fields(data, tag)).collect();
                    for (shape, ty) in shapes.iter().zip(fields) {
                        self.open_up(shape, ty);
                    }
                }
                for (shape, ty) in shapes.iter().zip(arguments) {
                    self.open_up(shape, ty);
                }
            }
        }
    }
}
