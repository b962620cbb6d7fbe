//! The user's own Rust code: guards, arms and `{ expr }`. It is passed on token for token.

use proc_macro_error3::SpanRange;
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::parse::ParseStream;
use syn::parse::discouraged::Speculative;
use syn::{Expr, Ident, Pat, Token};

use super::tokens::{between, is_capitalized};
use crate::error::Located;
use crate::limits;

#[derive(Clone)]
pub struct Code {
    pub tokens: TokenStream,
    /// What the `let`s of a guard bind, with their `mut`.
    pub lets: Vec<(Option<Token![mut]>, Ident)>,
}

impl Located for Code {
    fn location(&self) -> SpanRange {
        SpanRange::from_tokens(&self.tokens)
    }
}

impl quote::ToTokens for Code {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}

impl Code {
    /// Where it begins.
    pub fn first_span(&self) -> proc_macro2::Span {
        self.location().first
    }

    pub fn new(tokens: TokenStream) -> Self {
        Self {
            tokens,
            lets: Vec::new(),
        }
    }

    pub(super) fn parse_block(input: ParseStream<'_>) -> syn::Result<Self> {
        Ok(Self::new(input.parse::<TokenTree>()?.into()))
    }

    pub(super) fn parse_guard(input: ParseStream<'_>) -> syn::Result<Self> {
        let mut lets = Vec::new();
        let mut code = Self::parse_expression(input, |input| {
            input.parse().map(|guard| collect_lets(&guard, &mut lets))
        })?;
        code.lets = lets;
        Ok(code)
    }

    pub(super) fn parse_arm(input: ParseStream<'_>) -> syn::Result<Self> {
        if input.peek(syn::token::Brace) && !input.peek2(Token![.]) && !input.peek2(Token![?]) {
            return Self::parse_block(input);
        }
        Self::parse_expression(input, |input| {
            Expr::parse_with_earlier_boundary_rule(input).map(drop)
        })
    }

    /// Code that does not parse is taken up to the next comma or `=>`. rustc has the better message
    /// for it, and an editor can still complete it.
    fn parse_expression(
        input: ParseStream<'_>,
        parse: impl FnOnce(ParseStream<'_>) -> syn::Result<()>,
    ) -> syn::Result<Self> {
        let start = input.cursor();
        let plain = input.fork();
        let full = input.fork();
        let mut length = 0;
        let mut operators = 0;
        while !(plain.is_empty()
            || plain.peek(Token![,])
            || plain.peek(Token![;])
            || plain.peek(Token![=>]))
        {
            let token: TokenTree = plain.parse()?;
            operators = if matches!(token, TokenTree::Punct(_)) {
                operators + 1
            } else {
                0
            };
            length += 1;
            if operators > limits::NESTING {
                return Err(super::tokens::too_deep(token.span()));
            }
        }
        match parse(&full) {
            Ok(()) => input.advance_to(&full),
            Err(error) if length == 0 => return Err(error),
            Err(_) => input.advance_to(&plain),
        }
        Ok(Self::new(keep_precedence(between(start, input.cursor()))))
    }

    /// The code's `self` token, whose span says which `self` it means.
    pub fn receiver(&self) -> Option<Ident> {
        fn find(tokens: TokenStream) -> Option<Ident> {
            tokens.into_iter().find_map(|token| match token {
                TokenTree::Ident(name) if name == "self" => Some(name),
                TokenTree::Group(group) => find(group.stream()),
                _ => None,
            })
        }
        find(self.tokens.clone())
    }

    /// Whether it may leave by `?`.
    pub fn may_fail(&self) -> bool {
        fn find(tokens: TokenStream) -> bool {
            tokens.into_iter().any(|token| match &token {
                TokenTree::Group(group) => find(group.stream()),
                other => is_punct(other, '?'),
            })
        }
        find(self.tokens.clone())
    }

    /// Whether it is a literal, outside of braces.
    pub fn is_literal(&self) -> bool {
        let mut tokens = self
            .tokens
            .clone()
            .into_iter()
            .skip_while(|token| is_punct(token, '-'));
        tokens
            .next()
            .is_some_and(|first| syn::parse2::<syn::Lit>(first.into()).is_ok())
            && tokens.next().is_none()
    }

    /// If it is an integer without a suffix, six types that it fits. The last may be repeated.
    pub fn integer_types(&self) -> Option<[&'static str; 6]> {
        let integer: syn::LitInt = syn::parse2(self.tokens.clone()).ok()?;
        let digits = integer.base10_digits();
        let types = [
            ("i32", digits.parse::<i32>().is_ok()),
            ("i64", digits.parse::<i64>().is_ok()),
            ("i128", digits.parse::<i128>().is_ok()),
            ("u32", digits.parse::<u32>().is_ok()),
            ("u64", digits.parse::<u64>().is_ok()),
            ("u128", digits.parse::<u128>().is_ok()),
        ];
        let fitting = types.into_iter().filter(|(_, fits)| *fits);
        let names: Vec<&str> = fitting.map(|(name, _)| name).collect();
        let last = names.last().filter(|_| integer.suffix().is_empty())?;
        Some(std::array::from_fn(|at| *names.get(at).unwrap_or(last)))
    }

    /// Whether `name` stands only before `.method`.
    pub fn only_calls(&self, name: &Ident, method: &str) -> bool {
        fn holds(tokens: TokenStream, name: &Ident, method: &str) -> bool {
            let tokens: Vec<TokenTree> = tokens.into_iter().collect();
            tokens.iter().enumerate().all(|(at, token)| match token {
                TokenTree::Group(group) => holds(group.stream(), name, method),
                TokenTree::Ident(own) if own == name => tokens
                    .get(at + 2)
                    .is_some_and(|next| next.to_string() == method),
                _ => true,
            })
        }
        holds(self.tokens.clone(), name, method)
    }

    /// The text of a leading `let _ = "..";`, by which generated code says what it stands for.
    pub fn note(&self) -> Option<String> {
        let block: syn::Block = syn::parse2(self.tokens.clone()).ok()?;
        let syn::Stmt::Local(syn::Local {
            pat: Pat::Wild(_),
            init: Some(init),
            ..
        }) = block.stmts.first()?
        else {
            return None;
        };
        syn::parse2::<syn::LitStr>(quote::ToTokens::to_token_stream(&init.expr))
            .ok()
            .map(|note| note.value())
    }

    /// Whether it is a path, outside of braces.
    pub fn is_path(&self) -> bool {
        syn::parse2::<syn::Path>(self.tokens.clone()).is_ok()
    }

    /// Whether it is a lone name, or a reference to one, in braces or not.
    pub fn is_name(&self) -> bool {
        let mut tokens: Vec<TokenTree> = self.tokens.clone().into_iter().collect();
        while let [TokenTree::Group(group)] = &tokens[..] {
            tokens = group.stream().into_iter().collect();
        }
        matches!(tokens[..], [TokenTree::Ident(_)] | [TokenTree::Punct(_), TokenTree::Ident(_)] if tokens.len() == 1 || is_punct(&tokens[0], '&'))
    }

    /// Whether it is a number, a character, a tuple, or a struct or variant with fields, in braces or not.
    pub fn has_exact_type(&self) -> bool {
        let mut tokens: Vec<TokenTree> = self.tokens.clone().into_iter().collect();
        while let [TokenTree::Group(group)] = &tokens[..]
            && matches!(group.delimiter(), Delimiter::Brace | Delimiter::None)
        {
            tokens = group.stream().into_iter().collect();
        }
        let is_in_path =
            |token: &TokenTree| matches!(token, TokenTree::Ident(_)) || is_punct(token, ':');
        match &tokens[..] {
            [TokenTree::Literal(literal)] => {
                let text: String = literal.to_string();
                text.starts_with(|first: char| first.is_ascii_digit() || first == '\'')
            }
            [TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => {
                // A comma after either of these marks may be one of a closure, or of generic arguments.
                let is_mark =
                    |token: &TokenTree| [',', '|', '<'].iter().any(|&mark| is_punct(token, mark));
                let first: Option<TokenTree> = group.stream().into_iter().find(is_mark);
                first.is_some_and(|mark| is_punct(&mark, ','))
            }
            [path @ .., TokenTree::Ident(name), TokenTree::Group(fields)] => {
                let is_path: bool = path.iter().all(is_in_path)
                    && path.last().is_none_or(|last| is_punct(last, ':'));
                let is_type_name: bool =
                    is_capitalized(name) && name.to_string().contains(char::is_lowercase);
                is_path && is_type_name && fields.delimiter() != Delimiter::Bracket
            }
            _ => false,
        }
    }

    /// Whether it is a block that ends in a `return`, or in a call whose type only its context can tell.
    pub fn takes_any_type(&self) -> bool {
        const CALLS: [&str; 7] = [
            "into",
            "default",
            "collect",
            "panic",
            "todo",
            "unimplemented",
            "unreachable",
        ];
        let Some(TokenTree::Group(block)) = self.tokens.clone().into_iter().next() else {
            return false;
        };
        let statements = syn::parse::Parser::parse2(syn::Block::parse_within, block.stream());
        if let Ok([.., syn::Stmt::Expr(syn::Expr::Return(_), _)]) = statements.as_deref() {
            return true;
        }
        let last_word = block
            .stream()
            .into_iter()
            .filter(|token| matches!(token, TokenTree::Ident(_)))
            .last();
        last_word.is_some_and(|word| CALLS.contains(&&*word.to_string()))
    }

    /// The variables that are the code's value as they stand, or parts of it, as in `Some((x, 1))`.
    pub fn returned_names(&self) -> Vec<Ident> {
        let mut names = Vec::new();
        if let Ok(expression) = syn::parse2(self.tokens.clone()) {
            collect_returned(&expression, &mut names);
        }
        names
    }
}

/// rustc forgets the invisible brackets around an `$expr` that has been through a macro, so this
/// makes them visible where an operator needs them.
pub(super) fn keep_precedence(tokens: TokenStream) -> TokenStream {
    let is_alone = tokens.clone().into_iter().nth(1).is_none();
    let is_loose = |expression: Expr| match expression {
        Expr::Unary(unary) => !matches!(*unary.expr, Expr::Lit(_)),
        other => matches!(
            other,
            Expr::Assign(_)
                | Expr::Binary(_)
                | Expr::Cast(_)
                | Expr::Closure(_)
                | Expr::Range(_)
                | Expr::Reference(_)
                | Expr::Group(_)
        ),
    };
    let visible = |token: TokenTree| match &token {
        TokenTree::Group(group)
            if group.delimiter() == Delimiter::None
                && !is_alone
                && syn::parse2(group.stream()).is_ok_and(is_loose) =>
        {
            let mut parenthesized = proc_macro2::Group::new(Delimiter::Parenthesis, group.stream());
            parenthesized.set_span(Span::mixed_site());
            parenthesized.into()
        }
        _ => token,
    };
    tokens.into_iter().map(visible).collect()
}

pub(super) fn is_punct(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}

fn collect_returned(expression: &Expr, names: &mut Vec<Ident>) {
    let is_wrapper = |function: &Expr| matches!(function, Expr::Path(name) if ["Some", "Ok", "Err"].iter().any(|word| name.path.is_ident(word)));
    let parts: Vec<&Expr> = match expression {
        Expr::Path(name) => return names.extend(name.path.get_ident().cloned()),
        Expr::Array(array) => array.elems.iter().collect(),
        Expr::Block(block) if let [syn::Stmt::Expr(value, None)] = &block.block.stmts[..] => {
            vec![value]
        }
        Expr::Call(call) if is_wrapper(&call.func) => call.args.iter().collect(),
        Expr::Paren(inner) => vec![&inner.expr],
        Expr::Return(exit) => exit.expr.as_deref().into_iter().collect(),
        Expr::Tuple(tuple) => tuple.elems.iter().collect(),
        _ => Vec::new(),
    };
    for part in parts {
        collect_returned(part, names);
    }
}

fn collect_lets(guard: &Expr, lets: &mut Vec<(Option<Token![mut]>, Ident)>) {
    let mut conditions = vec![guard];
    let mut patterns = Vec::new();
    while let Some(condition) = conditions.pop() {
        match condition {
            Expr::Let(binding) => patterns.push(&*binding.pat),
            Expr::Binary(both) if matches!(both.op, syn::BinOp::And(_)) => {
                conditions.extend([&*both.left, &*both.right])
            }
            _ => {}
        }
    }
    while let Some(pattern) = patterns.pop() {
        match pattern {
            Pat::Ident(name) => {
                if !is_capitalized(&name.ident) {
                    lets.push((
                        name.mutability.filter(|_| name.by_ref.is_none()),
                        name.ident.clone(),
                    ));
                }
                patterns.extend(name.subpat.iter().map(|(_, inner)| &**inner));
            }
            Pat::Or(alternatives) => patterns.extend(alternatives.cases.first()),
            Pat::Paren(inner) => patterns.push(&inner.pat),
            Pat::Reference(inner) => patterns.push(&inner.pat),
            Pat::Slice(list) => patterns.extend(&list.elems),
            Pat::Struct(node) => patterns.extend(node.fields.iter().map(|field| &*field.pat)),
            Pat::Tuple(tuple) => patterns.extend(&tuple.elems),
            Pat::TupleStruct(node) => patterns.extend(&node.elems),
            _ => {}
        }
    }
}
