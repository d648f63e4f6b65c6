//! Making two types the same, and saying why they cannot be.

use base::source::Span;
use base::typed::Skeleton;

use super::Infer;
use super::error::{Difference, Hint, Site, TypeError, Uncompared};
use super::log::Pending;
use super::print::Printer;
use super::store::{INT, Mismatch, NAT, NodeId};

impl Infer<'_> {
    pub(super) fn show(&mut self, ty: NodeId) -> String {
        Printer::new(&mut self.store, &self.program.types).show(ty)
    }

    /// Makes two types the same, or reports why they differ.
    pub(super) fn expect(&mut self, span: Span, expected: NodeId, found: NodeId) {
        if let Some(error) = self.mismatch(span, Site::Term, expected, found) {
            self.log.push(error);
        }
    }

    /// Makes two types the same, or says why they differ, if that is wanted.
    pub(super) fn mismatch(
        &mut self,
        span: Span,
        site: Site,
        expected: NodeId,
        found: NodeId,
    ) -> Option<Pending> {
        let mismatch = self.store.unify(expected, found).err()?;
        if !self.wants_errors() {
            self.log.fail();
            return None;
        }
        let mut printer = Printer::new(&mut self.store, &self.program.types);
        let mut show = |types: [NodeId; 2]| types.map(|ty| printer.show(ty));
        let (error, hint) = match mismatch {
            Mismatch::Different(left, right) => {
                let (types, parts) = (show([expected, found]), show([left, right]));
                let difference =
                    Difference { types, parts, namesakes: self.namesakes(left, right), site };
                let hint = match (left, right) {
                    (INT, NAT) => Some(Hint::Convert("int_of_nat")),
                    (NAT, INT) => Some(Hint::Convert("nat_of_int")),
                    _ => None,
                };
                (TypeError::Mismatch(difference.into()), hint)
            }
            Mismatch::Infinite(unknown, whole) => {
                let [unknown, whole] = show([unknown, whole]);
                (TypeError::Infinite { unknown, whole }, Some(Hint::InfiniteType))
            }
            Mismatch::Incomparable(ty, obstacle) => {
                let [whole, part] = show([ty, obstacle]);
                let holds = match self.store.shape(obstacle) {
                    Some(Skeleton::Function(..)) => Uncompared::Function,
                    Some(Skeleton::Handler(..)) => Uncompared::Handler,
                    _ => Uncompared::RustValue,
                };
                (TypeError::Incomparable { whole, part, holds }, None)
            }
        };
        Some(Pending { span, error, hint, expected: Some(expected) })
    }

    fn namesakes(&mut self, left: NodeId, right: NodeId) -> Option<(String, [Span; 2])> {
        let heads = [self.store.head(left)?, self.store.head(right)?];
        let [left, right] = heads.map(|head| &self.program.types[head]);
        (left.name == right.name).then(|| (left.name.clone(), [left.span, right.span]))
    }
}
