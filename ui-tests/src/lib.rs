//! Types that the cases meet as those of another crate.

#![allow(missing_docs)]

#[derive(termatch::Term)]
#[non_exhaustive]
pub enum Token {
    Space,
    Group(Box<Token>),
    #[non_exhaustive]
    Word {
        length: u8,
    },
}
