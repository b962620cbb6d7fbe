//! A [`Route`] as a type, and as the key under which a run remembers shared values.

use proc_macro2::TokenStream;

use crate::emit::context::Context;
use crate::plan::{Leg, Route};

impl Context<'_> {
    /// The type that implements `keys::Route`, and follows these `legs`.
    pub fn route_type(self, legs: &[Leg]) -> TokenStream {
        let rt: &TokenStream = self.rt;
        let mut route: TokenStream = code!(#rt::keys::Start);
        for leg in legs {
            route = match leg {
                Leg::Target => code!(#rt::keys::Target<#route>),
                Leg::Item => code!(#rt::keys::Item<#route>),
                Leg::Part(number) => code!(#rt::keys::Part<#route, #number>),
                Leg::Fields(call) => code!(#rt::keys::Inside<#route, _, #call>),
            };
        }
        route
    }

    /// The key of `route`, as a value.
    pub fn key(self, route: &Route) -> TokenStream {
        let ty: TokenStream = self.key_type(route);
        match route {
            Route::Known(_) => code!(#ty::KEY),
            Route::Static | Route::Unknown => ty,
        }
    }

    pub fn key_type(self, route: &Route) -> TokenStream {
        let rt: &TokenStream = self.rt;
        match route {
            Route::Static => code!(#rt::keys::Static),
            Route::Known(legs) => {
                let route: TokenStream = self.route_type(legs);
                code!(#rt::keys::Routed::<#route>)
            }
            Route::Unknown => code!(#rt::keys::Unkept),
        }
    }
}

/// One type that has all the `leaves`. A balanced tree keeps routes below rustc's recursion limit, and [`Route::leaf`]
/// finds the way through it.
pub fn tree_of(leaves: &[TokenStream]) -> TokenStream {
    match leaves {
        [] => code!(()),
        [only] => only.clone(),
        _ => {
            let (left, right) = leaves.split_at(leaves.len() / 2);
            let [left, right]: [TokenStream; 2] = [left, right].map(tree_of);
            code!((#left, #right))
        }
    }
}
