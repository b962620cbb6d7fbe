//! What a search hands to an arm.

use termatch::__rt::Indices;

use crate::tests::interpret::data::Data;

/// It borrows nothing, so that the subject can be taken apart.
#[derive(Clone)]
pub enum Captured {
    /// A part of the subject.
    Term(Data),
    /// An application to several operands, or a default.
    Built(Data),
    Items(Vec<Data>),
    Absent,
    Number(usize),
    Ranks(Indices),
}

impl Captured {
    pub fn term(&self) -> &Data {
        match self {
            Self::Term(term) | Self::Built(term) => term,
            _ => panic!("the capture is no term"),
        }
    }
}
