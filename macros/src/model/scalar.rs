//! The types whose literals are numbers.

use std::hash::Hash;

use super::values::Values;

/// A type whose literals are numbers, in an order-preserving encoding as `u128`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Scalar {
    Integer {
        is_signed: bool,
        bits: u32,
    },
    /// As in rustc, it has values beyond any literal.
    Size {
        is_signed: bool,
    },
    Float {
        bits: u32,
    },
    Char,
    Bool,
}

pub(super) const ZERO: u128 = 1 << 127;

impl Scalar {
    pub fn named(name: &str) -> Option<Self> {
        let is_signed = name.starts_with('i');
        Some(match name {
            "bool" => Self::Bool,
            "char" => Self::Char,
            "usize" | "isize" => Self::Size { is_signed },
            "f32" | "f64" => Self::Float {
                bits: name[1..].parse().ok()?,
            },
            _ => {
                let bits = name
                    .strip_prefix(['i', 'u'])
                    .filter(|bits| ["8", "16", "32", "64", "128"].contains(bits))?;
                Self::Integer {
                    is_signed,
                    bits: bits.parse().ok()?,
                }
            }
        })
    }

    pub fn name(self) -> String {
        let sign = |is_signed: bool| if is_signed { 'i' } else { 'u' };
        match self {
            Self::Integer { is_signed, bits } => format!("{}{bits}", sign(is_signed)),
            Self::Size { is_signed } => format!("{}size", sign(is_signed)),
            Self::Float { bits } => format!("f{bits}"),
            Self::Char => "char".into(),
            Self::Bool => "bool".into(),
        }
    }

    pub(super) fn is_signed(self) -> bool {
        matches!(
            self,
            Self::Integer {
                is_signed: true,
                ..
            } | Self::Size { is_signed: true }
        )
    }

    /// The least and the greatest value that a literal can have.
    pub fn bounds(self) -> (u128, u128) {
        match self {
            Self::Integer {
                is_signed: false,
                bits,
            } => (0, u128::MAX >> (128 - bits)),
            Self::Integer {
                is_signed: true,
                bits,
            } => (ZERO - (1 << (bits - 1)), ZERO + ((1 << (bits - 1)) - 1)),
            Self::Size { is_signed } => Self::Integer {
                is_signed,
                bits: 64,
            }
            .bounds(),
            Self::Float { .. } => (self.float(f64::NEG_INFINITY), self.float(f64::INFINITY)),
            Self::Char => (0, char::MAX.into()),
            Self::Bool => (0, 1),
        }
    }

    /// What a range without ends takes.
    pub fn extremes(self) -> (u128, u128) {
        let (least, most) = self.bounds();
        match self {
            Self::Size { is_signed } => (least - u128::from(is_signed), most + 1),
            _ => (least, most),
        }
    }

    /// Every value. The one above a float's range is NaN.
    pub fn domain(self) -> Values {
        let (least, most) = self.extremes();
        match self {
            Self::Char => Values::from_ranges(vec![(0, 0xD7FF), (0xE000, most)]),
            Self::Float { .. } => Values::range(least, most + 1),
            _ => Values::range(least, most),
        }
    }

    pub fn integer(self, is_negative: bool, magnitude: u128) -> Option<u128> {
        let zero = if self.is_signed() { ZERO } else { 0 };
        let value = if is_negative {
            zero.checked_sub(magnitude)
        } else {
            zero.checked_add(magnitude)
        };
        value.filter(|value| (self.bounds().0..=self.bounds().1).contains(value))
    }

    pub fn float(self, value: f64) -> u128 {
        let magnitude = match self {
            Self::Float { bits: 32 } => u128::from((value as f32).abs().to_bits()),
            _ => u128::from(value.abs().to_bits()),
        };
        if value < 0.0 {
            ZERO - magnitude
        } else {
            ZERO + magnitude
        }
    }

    /// The literal, or the constant, for an encoded value within the bounds.
    pub fn spell(self, value: u128) -> String {
        let sign = if value < ZERO { "-" } else { "" };
        let magnitude = value.abs_diff(ZERO);
        match self {
            Self::Bool => (value == 1).to_string(),
            Self::Char => format!("{:?}", char::from_u32(value as u32).unwrap_or_default()),
            Self::Float { .. } if value == self.bounds().0 => {
                format!("{}::NEG_INFINITY", self.name())
            }
            Self::Float { .. } if value == self.bounds().1 => format!("{}::INFINITY", self.name()),
            Self::Float { bits: 32 } => format!("{sign}{:?}", f32::from_bits(magnitude as u32)),
            Self::Float { .. } => format!("{sign}{:?}", f64::from_bits(magnitude as u64)),
            _ if self.is_signed() => format!("{sign}{magnitude}"),
            _ => value.to_string(),
        }
    }

    /// A Rust pattern for `values`. None if it holds only values that no pattern names.
    pub fn spell_all(self, values: &Values) -> Option<String> {
        let (least, most) = self.bounds();
        let values = values.and(&self.domain()).and(&Values::range(least, most));
        let spell = |&(from, to): &(u128, u128)| match self {
            _ if from == to => self.spell(from),
            Self::Bool => "false | true".into(),
            _ if to == most => format!("{}..", self.spell(from)),
            _ if from == least && from != 0 => format!("..={}", self.spell(to)),
            _ => format!("{}..={}", self.spell(from), self.spell(to)),
        };
        (!values.is_empty()).then(|| {
            values
                .ranges()
                .iter()
                .map(spell)
                .collect::<Vec<_>>()
                .join(" | ")
        })
    }
}
