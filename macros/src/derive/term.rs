//! `#[derive(Term)]`

use super::crate_path;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::derived::with_family;
use crate::error::Result;
use crate::syntax;
use crate::syntax::Declaration;

pub fn term(input: TokenStream) -> Result<TokenStream> {
    syntax::check_nesting(&input)?;
    let declaration: Declaration = syn::parse2(input)?;
    let rt = declaration
        .crate_path
        .as_ref()
        .map_or_else(crate_path::find, ToTokens::to_token_stream);
    Ok(with_family(declaration, &quote!(#rt::__rt), |derived| {
        let node = derived.node_impl()?;
        let compare = derived.term_impl();
        Ok(quote!(#node #compare))
    }))
}
