//! From a step on a syntax tree to edits of the text.
//!
//! A tree has no comments, so printing it would lose them. But each token that a rule keeps still knows
//! where it was. The edits remove the other tokens and insert the new ones, and touch nothing between.

use std::collections::HashSet;
use std::ops::Range;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;

/// Some bytes of the text, and what stands there instead.
pub struct Edit {
    bytes: Range<usize>,
    text: String,
}

/// A token and its bytes, which are empty if it is new.
type Token = (Range<usize>, String);

fn flatten(stream: TokenStream, out: &mut Vec<Token>) {
    for token in stream {
        let TokenTree::Group(group) = token else {
            out.push((token.span().byte_range(), token.to_string()));
            continue;
        };
        let [open, close] = match group.delimiter() {
            Delimiter::Parenthesis => ["(", ")"],
            Delimiter::Bracket => ["[", "]"],
            Delimiter::Brace => ["{", "}"],
            Delimiter::None => ["", ""],
        };
        out.push((group.span_open().byte_range(), open.into()));
        flatten(group.stream(), out);
        out.push((group.span_close().byte_range(), close.into()));
    }
}

fn tokens(node: &impl ToTokens) -> Vec<Token> {
    let mut all = Vec::new();
    flatten(node.to_token_stream(), &mut all);
    all
}

/// The edits from `before` to `after`, which keeps its tokens in their order. None where `syn` prints
/// brackets that the text lacks, as there is then no telling which tokens are new.
pub fn edits(before: &impl ToTokens, after: &impl ToTokens) -> Option<Vec<Edit>> {
    let before = tokens(before);
    let after = tokens(after);
    if before.iter().any(|(bytes, _)| bytes.is_empty()) {
        return None;
    }
    let kept: HashSet<&Range<usize>> = after.iter().map(|(bytes, _)| bytes).collect();
    let removed = before.iter().filter(|(bytes, _)| !kept.contains(bytes));
    let mut edits: Vec<Edit> = removed
        .map(|(bytes, _)| Edit {
            bytes: bytes.clone(),
            text: String::new(),
        })
        .collect();
    let mut last_end = before.first()?.0.start;
    for (number, (bytes, text)) in after.iter().enumerate() {
        if !bytes.is_empty() {
            last_end = bytes.end;
            continue;
        }
        // What opens goes before the next token that is kept, and all else after the last.
        let next = after[number..].iter().find(|(bytes, _)| !bytes.is_empty());
        let at = match next {
            Some((next, _)) if text == "(" || text == "!" => next.start,
            _ => last_end,
        };
        edits.push(Edit {
            bytes: at..at,
            text: text.clone(),
        });
    }
    Some(edits)
}

/// `text` after the edits. A removed token takes the spaces before it along, or those after it if it
/// follows a space itself.
pub fn apply(text: &str, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|edit| (edit.bytes.start, edit.bytes.end));
    let mut edited = String::new();
    let mut done = 0;
    for Edit { bytes, text: new } in edits {
        edited += &text[done..bytes.start.max(done)];
        edited += &new;
        done = bytes.end.max(done);
        if bytes.is_empty() {
            continue;
        }
        let rest = text[done..].trim_start_matches(' ');
        if rest.starts_with([')', ']', ',', ';', '\r', '\n']) {
            edited.truncate(edited.trim_end_matches([' ', '\t']).len());
        } else if edited.ends_with([' ', '\t', '(', '[']) {
            done = text.len() - rest.len();
        } else if edited.ends_with(is_in_word)
            && rest.starts_with(is_in_word)
            && rest.len() == text.len() - done
        {
            edited.push(' ');
        }
    }
    edited + &text[done..]
}

fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}
