//! The grammar of templates.

use proc_macro_error3::SpanRange;
use syn::parse::{Parse, ParseStream};
use syn::{Ident, Token};

use super::path::{Arguments, Literal, Path};
use super::rust::Code;
use super::tokens::{deeper, extent, separated};
use crate::error::Located;

#[derive(Clone)]
pub struct Template {
    pub kind: TemplateKind,
    pub extent: SpanRange,
}

#[derive(Clone)]
pub enum TemplateKind {
    Variable(Ident),
    Constructor(Path, Arguments<Template>),
    Literal(Literal),
    Tuple(Vec<Template>),
    List(Vec<Template>),
    Code(Code),
    /// A variable or code, followed by `*`, `+` or `?`.
    Splice(Box<Template>),
    /// `c[t]`
    Fill(Ident, Box<Template>),
}

impl Located for Template {
    fn location(&self) -> SpanRange {
        self.extent
    }
}

impl Parse for Template {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        Self::parse_nested(input, 0)
    }
}

impl Template {
    pub(super) fn parse_nested(input: ParseStream<'_>, depth: usize) -> syn::Result<Self> {
        let start = input.cursor();
        let kind = atom(input, deeper(input, depth)?)?;
        let template = Self {
            kind,
            extent: extent(start, input.cursor()),
        };
        let marks = input
            .cursor()
            .punct()
            .map(|(mark, after)| (mark.as_char(), after.eof() || after.punct().is_some()));
        if matches!(
            marks,
            Some(('.' | '!' | '-' | '/' | '%' | '&' | '<' | '^', _) | ('*' | '+', false))
        ) || input.peek(Token![as])
        {
            return Err(input.error("Rust code in a template goes in braces"));
        }
        if !(input.peek(Token![*]) || input.peek(Token![+]) || input.peek(Token![?])) {
            return Ok(template);
        }
        if !matches!(
            template.kind,
            TemplateKind::Variable(_) | TemplateKind::Code(_)
        ) {
            return Err(input.error("only a variable or `{ expr }` can be spliced in"));
        }
        input.parse::<proc_macro2::Punct>()?;
        Ok(Self {
            kind: TemplateKind::Splice(Box::new(template)),
            extent: extent(start, input.cursor()),
        })
    }

    fn variable(name: Ident) -> Self {
        Self {
            extent: name.location(),
            kind: TemplateKind::Variable(name),
        }
    }
}

fn atom(input: ParseStream<'_>, depth: usize) -> syn::Result<TemplateKind> {
    let item = |input: ParseStream<'_>| Template::parse_nested(input, depth);
    let content;
    if let Some(expression) = passed_expression(input)? {
        Ok(TemplateKind::Code(expression))
    } else if Literal::peek(input) {
        Literal::parse(input).map(TemplateKind::Literal)
    } else if input.peek(syn::token::Brace) {
        Code::parse_block(input).map(TemplateKind::Code)
    } else if input.peek(syn::token::Bracket) {
        syn::bracketed!(content in input);
        Ok(TemplateKind::List(separated(&content, item)?.0))
    } else if input.peek(syn::token::Paren) {
        syn::parenthesized!(content in input);
        Ok(match separated(&content, item)? {
            (mut only, false) if only.len() == 1 => only.remove(0).kind,
            (parts, _) => TemplateKind::Tuple(parts),
        })
    } else if Path::peek(input) {
        let path = Path::parse(input)?;
        if let Some(name) = path.variable().filter(|_| input.peek(syn::token::Bracket)) {
            syn::bracketed!(content in input);
            return Ok(TemplateKind::Fill(name.clone(), Box::new(item(&content)?)));
        }
        Ok(
            match (
                Arguments::parse(input, item, Template::variable)?,
                path.variable(),
            ) {
                (Arguments::None, Some(name)) => TemplateKind::Variable(name.clone()),
                (arguments, _) => TemplateKind::Constructor(path, arguments),
            },
        )
    } else {
        Err(input.error("expected a template: a constructor, a variable, a literal or `{ expr }`"))
    }
}

/// An `$expr` of a user's macro that is Rust and no template, such as `a + 1`.
fn passed_expression(input: ParseStream<'_>) -> syn::Result<Option<Code>> {
    let Some((inside, ..)) = input.cursor().group(proc_macro2::Delimiter::None) else {
        return Ok(None);
    };
    let is_call = |template: &Template| matches!(&template.kind, TemplateKind::Constructor(path, _) if !super::is_capitalized(&path.name));
    if syn::parse2::<Template>(inside.token_stream()).is_ok_and(|template| !is_call(&template)) {
        return Ok(None);
    }
    Code::parse_block(input).map(Some)
}
