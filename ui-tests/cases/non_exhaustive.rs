#![deny(deprecated)]

use termatch::rules;
use termatch_ui_tests::Token;

fn without_a_rest(token: &Token) -> u8 {
    rules! { match token: Token { Space | Group(_) => 0, Word { length } => *length } }
}

fn inside(token: &Option<Token>) -> u8 {
    rules! { match token: Option<Token> { None | Some(Space | Group(_) | Word { .. }) => 0 } }
}

fn with_a_rest(token: &Token) -> u8 {
    rules! { match token: Token { Space | Group(_) => 0, Word { length, .. } => *length, _ => 1 } }
}

fn main() {}
