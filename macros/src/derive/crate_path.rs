//! The name under which the crate being built depends on `termatch`.
//!
//! A derive has no `$crate`. This reads the manifest line by line, since a TOML parser would cost
//! every user more build time than the whole macro does. `#[term(crate = ..)]` overrides it.

use std::path::Path;

use proc_macro2::{Span, TokenStream};
use quote::quote;

pub(super) fn find() -> TokenStream {
    let folder = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    let mut manifests = Path::new(&folder)
        .ancestors()
        .filter_map(|folder| std::fs::read_to_string(folder.join("Cargo.toml")).ok());
    let own = manifests.next().unwrap_or_default();
    let inherited = || {
        manifests
            .find(|manifest| manifest.contains("[workspace"))
            .and_then(|root| renaming(&root))
            .filter(|name| own.contains(name))
    };
    let name =
        renaming(&own).or_else(inherited).and_then(|name| syn::parse_str(&name.replace('-', "_")).ok());
    let name: syn::Ident = name.unwrap_or_else(|| syn::Ident::new("termatch", Span::call_site()));
    quote!(::#name)
}

/// The key of the dependency that has `package = "termatch"`.
fn renaming(manifest: &str) -> Option<String> {
    let mut table = "";
    for line in manifest.lines().map(|line| line.split('#').next().unwrap_or_default().trim()) {
        table = line.strip_prefix('[').map_or(table, |header| header.trim_end_matches(']'));
        let dense = line.replace([' ', '\t'], "").replace('\'', "\"");
        if table.contains("dependencies") && dense.contains("package=\"termatch\"") {
            let key = dense
                .split(['=', '.'])
                .next()
                .filter(|&key| key != "package")
                .or_else(|| table.rsplit('.').next())?;
            return Some(key.trim_matches('"').to_owned());
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::renaming;

    #[test]
    fn each_way_to_rename_is_found() {
        for manifest in [
            "[dependencies]\ntm = { package = \"termatch\", version = \"0.1\" }",
            "[dependencies]\ntm.version = '0.1'\ntm.package = 'termatch' # renamed",
            "[target.'cfg(unix)'.dev-dependencies.tm]\npackage = \"termatch\"",
        ] {
            assert_eq!(renaming(manifest).as_deref(), Some("tm"), "{manifest}");
        }
        assert_eq!(renaming("[dependencies]\ntermatch = \"0.1\"\n# tm = { package = \"termatch\" }"), None);
    }
}
