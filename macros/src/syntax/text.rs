//! Tokens as a person would write them, for messages and reports.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

const WORDS_BEFORE_A_PATTERN: [&str; 8] = [
    "if", "deep", "one", "longest", "shortest", "where", "let", "in",
];

pub fn text(tokens: &TokenStream) -> String {
    let mut out = String::new();
    let tokens: Vec<TokenTree> = tokens.clone().into_iter().collect();
    let mut rest = &tokens[..];
    let mut wants_space = false;
    let mut follows_value = false;
    while let [token, tail @ ..] = rest {
        rest = tail;
        let (word, space_before, space_after) = match token {
            TokenTree::Punct(punct) => {
                let mut operator = punct.to_string();
                let mut spacing = punct.spacing();
                while let (Spacing::Joint, [TokenTree::Punct(next), tail @ ..]) = (spacing, rest) {
                    if matches!(next.as_char(), ',' | ';') {
                        break;
                    }
                    operator.push(next.as_char());
                    (spacing, rest) = (next.spacing(), tail);
                }
                let (before, after) = spaces_around(&operator, follows_value, rest.first());
                follows_value = follows_value && !before && matches!(&*operator, "*" | "+" | "?");
                (operator, before, after)
            }
            TokenTree::Group(group) => {
                let inside = text(&group.stream());
                let is_attached = std::mem::replace(&mut follows_value, true);
                match group.delimiter() {
                    Delimiter::Parenthesis => (format!("({inside})"), !is_attached, true),
                    Delimiter::Bracket => (format!("[{inside}]"), !is_attached, true),
                    Delimiter::Brace => (format!("{{ {inside} }}"), true, true),
                    Delimiter::None => (inside, true, true),
                }
            }
            word => {
                let word = word.to_string();
                follows_value = !WORDS_BEFORE_A_PATTERN.contains(&&*word);
                (word, true, true)
            }
        };
        if wants_space && space_before {
            out.push(' ');
        }
        out.push_str(&word);
        wants_space = space_after;
    }
    out
}

fn spaces_around(operator: &str, follows_value: bool, next: Option<&TokenTree>) -> (bool, bool) {
    let precedes_value = match next {
        Some(TokenTree::Ident(word)) => word != "if",
        Some(TokenTree::Punct(punct)) => matches!(punct.as_char(), '*' | '-' | '!' | '&'),
        other => other.is_some(),
    };
    match operator {
        "," | ";" | ":" | "?" => (false, true),
        "." | "::" | ".." | "..=" => (!follows_value, !precedes_value && operator == ".."),
        "*" | "+" if follows_value && !precedes_value => (false, true),
        "!" => (!follows_value, false),
        "*" | "-" | "&" | "'" | "#" | "$" if !follows_value => (true, false),
        _ => (true, true),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn patterns_read_as_they_were_written() {
        for source in [
            "Add(x, Neg(x), ..)",
            "Add(ns @ Num(_)+, rest*)",
            "Call(\"max\", [.., x, !x])",
            "Pow(_, Num(-1..=5)) if *n > 1 && a.b(c * 2)",
            "Binary { op: Op::Plus, .. }",
            "F(deep (A | B), x?, c = Num(1))",
        ] {
            assert_eq!(super::text(&source.parse().unwrap()), source);
        }
    }
}
