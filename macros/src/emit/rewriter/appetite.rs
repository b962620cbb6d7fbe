//! What the functions of a block ask of the stack.

use proc_macro2::TokenStream;

use super::rewriting::Rewriting;
use crate::model::{Body, Clause, Family, Rule};

impl Rewriting<'_> {
    /// The `Appetite` of all the impls together, as any may call the others, in the impl of `owner`.
    pub fn appetite(&self, owner: usize) -> TokenStream {
        let rt = self.cx.rt;
        let rules: Vec<&Rule> = self.impls.iter().flat_map(|own| own.rules).collect();
        let sizes: Vec<usize> = rules.iter().map(|rule| parts(rule)).collect();
        let families = self.cx.types.families();
        let fields: usize = families.iter().map(|family| fields(family)).sum();
        let all_parts = sizes.iter().sum::<usize>() + fields;
        let most_parts = sizes.iter().copied().max().unwrap_or(0);
        let runs_user_code = rules.iter().any(|rule| rule.has_code());
        let types = self.built_types(owner);
        let nodes = code!(&[#(#rt::size_of::<#types>()),*]);
        code!(#rt::cfg_select! {
            debug_assertions => { #rt::Appetite::unoptimized(#all_parts, #nodes, #runs_user_code) }
            _ => { #rt::Appetite::optimized(#most_parts, #nodes, #runs_user_code) }
        })
    }

    /// The types whose values a function may hold, as far as they can be named. Any other is generic,
    /// and the appetite's margin has to cover it.
    fn built_types(&self, owner: usize) -> Vec<TokenStream> {
        let types = self.cx.types;
        let mut built: Vec<TokenStream> = Vec::new();
        for (number, own) in self.impls.iter().enumerate() {
            if number == owner || own.header.generics.params.is_empty() {
                let ty = &own.block.written.ty;
                built.push(code!(#ty));
            }
        }
        for family in types.families() {
            let Some(number) = family.declaration else {
                continue;
            };
            let is_generic = types.loaded[number].declaration.arity() > 0;
            if !is_generic && self.rewritten(&family.ty).is_none() {
                built.push(self.cx.type_path(family));
            }
        }
        built
    }
}

/// The constructors, variables and literals of a rule. A template may stand twice: as written, and analyzed.
fn parts(rule: &Rule) -> usize {
    let mut count = 0;
    for pattern in rule.patterns() {
        count += pattern.part().walk().count();
    }
    for clause in &rule.clauses {
        if let Clause::Where(_, template) = clause {
            count += template.walk().count();
        }
    }
    if let Body::Template(template) = &rule.body {
        count += 2 * template.walk().count();
    }
    count
}

/// The fields that a walk through a type takes out and puts back.
fn fields(family: &Family) -> usize {
    family
        .variants
        .iter()
        .map(|variant| variant.fields.len())
        .sum()
}
