//! `#![rules(..)]`

use proc_macro2::{Span, TokenTree};
use syn::Attribute;
use syn::parse::ParseStream;

use crate::model::Strategy;

#[derive(Default)]
pub struct Options {
    pub most_specific: bool,
    pub left_to_right: bool,
    pub strategy: Option<(Strategy, Span)>,
    pub keep_templates: bool,
    pub diagnose: Option<Span>,
    pub egraph: Option<Span>,
    pub always_collapses: bool,
    /// `equal_operands = distinct`
    pub has_distinct_operands: bool,
    /// Whether to search by tables, whatever the size of the block. The tests ask for each form.
    pub tables: Option<bool>,
    /// Whether to build automata of linear size, whatever their budget. The tests ask for that too.
    pub is_linear: bool,
    /// The weight from which rewrite rules are cut into parts. The tests ask for a small one.
    pub part_weight: Option<usize>,
    /// Whether to treat the type as one that has no placeholder. The tests ask for that too.
    pub lacks_placeholder: bool,
    /// Whether a macro has written the rules, so that their unused variables are not the user's.
    pub is_generated: bool,
    pub explain: Option<syn::LitStr>,
    /// Inner attributes other than `rules`, and those before a `match` or an `all`.
    pub attributes: Vec<Attribute>,
}

impl Options {
    pub(super) fn parse(
        input: ParseStream<'_>,
        attributes: Vec<Attribute>,
        is_rewrite: bool,
    ) -> syn::Result<Self> {
        let mut options = Self {
            attributes,
            ..Self::default()
        };
        for attribute in Attribute::parse_inner(input)? {
            if attribute.path().is_ident("rules") {
                attribute.parse_nested_meta(|option| options.set(&option, is_rewrite))?;
            } else {
                options.attributes.push(Attribute {
                    style: syn::AttrStyle::Outer,
                    ..attribute
                });
            }
        }
        Ok(options)
    }

    pub(super) fn set(
        &mut self,
        option: &syn::meta::ParseNestedMeta<'_>,
        is_rewrite: bool,
    ) -> syn::Result<()> {
        let choose = |choices: &[&str]| {
            let word: TokenTree = option.value()?.parse()?;
            let choice = choices
                .iter()
                .position(|choice| word.to_string() == *choice);
            let message = || format!("expected `{}`", choices.join("` or `"));
            choice
                .map(|choice| (choice, word.span()))
                .ok_or_else(|| syn::Error::new(word.span(), message()))
        };
        match &*option.path.require_ident()?.to_string() {
            "order" => self.most_specific = choose(&["textual", "most_specific"])?.0 == 1,
            "scan" => self.left_to_right = choose(&["adaptive", "left_to_right"])?.0 == 1,
            "collapse" => self.always_collapses = choose(&["others", "always"])?.0 == 1,
            "equal_operands" => self.has_distinct_operands = choose(&["same", "distinct"])?.0 == 1,
            "egraph" => self.egraph = Some(option.path.require_ident()?.span()),
            "__tables" => self.tables = Some(choose(&["false", "true"])?.0 == 1),
            "__linear" => self.is_linear = true,
            "__parts" => {
                self.part_weight = Some(option.value()?.parse::<syn::LitInt>()?.base10_parse()?)
            }
            "__no_placeholder" => self.lacks_placeholder = true,
            "__generated" => self.is_generated = true,
            "explain" => self.explain = Some(option.value()?.parse()?),
            name @ ("strategy" | "analyze_templates" | "diagnose") if !is_rewrite => {
                return Err(option.error(format!("`{name}` is an option of `impl Rewrite` blocks")));
            }
            "diagnose" => self.diagnose = Some(option.path.require_ident()?.span()),
            "analyze_templates" => self.keep_templates = choose(&["true", "false"])?.0 == 1,
            "strategy" => {
                let (choice, span) = choose(&["innermost", "outermost", "lazy"])?;
                self.strategy = Some((
                    [Strategy::Innermost, Strategy::Outermost, Strategy::Lazy][choice],
                    span,
                ));
            }
            _ => {
                return Err(option.error(
                    "unknown option: expected `order`, `scan`, `collapse`, `equal_operands`, `egraph`, `strategy`, `analyze_templates`, `diagnose` or `explain`",
                ));
            }
        }
        Ok(())
    }
}
