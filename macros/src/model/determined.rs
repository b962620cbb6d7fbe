//! The patterns whose variables tell the whole term that they match.

use super::family::{FamilyRef, Variant};
use super::pattern::{Item, ListOf, ListPattern, Pat};
use super::scalar::Scalar;

impl Pat {
    /// Whether two terms that match it with equivalent variables are surely equivalent. That holds for `Pow(x, Num(2))`,
    /// and not for `Pow(x, _)`.
    pub(super) fn is_determined(&self) -> bool {
        match self {
            Self::Bind(..) => true,
            Self::Guard(inner, _) => inner.is_determined(),
            Self::Scalar(Scalar::Float { .. }, _) => false,
            Self::Scalar(_, values) | Self::Text(values) => values.only().is_some(),
            Self::Node(family, variant, fields) => {
                all_fields(family, *variant, |field| fields[field].is_determined())
            }
            Self::List(list) => list.is_determined(|_| false),
            Self::And(operands, others) => match (&**operands, &**others) {
                (Self::List(list), Self::Node(_, _, fields)) => {
                    list.is_determined(|field| fields[field].is_determined())
                }
                _ => false,
            },
            _ => false,
        }
    }
}

impl ListPattern {
    /// The same for an application. `is_told` says it of each field that holds no operand.
    fn is_determined(&self, is_told: impl Fn(usize) -> bool) -> bool {
        let ListOf::Symbol(symbol) = &self.of else {
            return false;
        };
        let tells_operands: bool = self.items.iter().all(|item| match item {
            Item::One(pattern) => pattern.is_determined(),
            Item::Several(name) => name.is_some(),
            _ => false,
        });
        let tells_field = |field: usize| {
            symbol.operands.fields().contains(&field)
                || symbol.fixed.contains(&field)
                || is_told(field)
        };
        tells_operands
            && !self.collapses()
            && all_fields(&symbol.family, symbol.variant, tells_field)
    }
}

/// Whether all that equivalence compares in a term of this `variant` is a field that `is_told`.
fn all_fields(family: &FamilyRef, variant: usize, is_told: impl Fn(usize) -> bool) -> bool {
    let own: &Variant = &family.variants[variant];
    let mut fields = own.fields.iter().enumerate();
    family.has_node()
        && !own.is_open
        && own.embedding.is_none()
        && fields.all(|(number, field)| field.is_skipped || is_told(number))
}
