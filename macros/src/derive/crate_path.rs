//! The name under which the crate being built depends on `termatch`.
//!
//! A derive has no `$crate`, so this reads the manifest. `#[term(crate = ..)]` overrides it.

use std::path::Path;

use proc_macro2::{Span, TokenStream};
use quote::quote;
use toml::de::{DeTable, DeValue};

const PACKAGE: &str = "termatch";

pub(super) fn find() -> TokenStream {
    let folder = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    let manifests: Vec<String> = Path::new(&folder)
        .ancestors()
        .filter_map(|folder| std::fs::read_to_string(folder.join("Cargo.toml")).ok())
        .collect();
    let is_build_script =
        std::env::var("CARGO_CRATE_NAME").is_ok_and(|name| name.starts_with("build_script_"));
    let kinds: &[&str] = if is_build_script {
        &["build-dependencies"]
    } else {
        &["dependencies", "dev-dependencies"]
    };
    let name = key(&manifests, kinds).and_then(|key| syn::parse_str(&key.replace('-', "_")).ok());
    let name: syn::Ident = name.unwrap_or_else(|| syn::Ident::new(PACKAGE, Span::call_site()));
    quote!(::#name)
}

/// The key of the dependency on this package, in the first of the `kinds` of table that has one. The
/// crate's own manifest comes first, and then those of the folders above it.
fn key(manifests: &[String], kinds: &[&str]) -> Option<String> {
    // Every derive comes here, and most projects rename nothing.
    let quotes_package = |text: &String| {
        ['"', '\'']
            .iter()
            .any(|mark| text.contains(&format!("{mark}{PACKAGE}{mark}")))
    };
    if !manifests.iter().any(quotes_package) {
        return None;
    }
    let parse = |text| {
        DeTable::parse(text)
            .ok()
            .map(|table| DeValue::Table(table.into_inner()))
    };
    let own = parse(manifests.first()?)?;
    let root = manifests
        .iter()
        .filter_map(|text| parse(text))
        .find(|manifest| at(manifest, &["workspace"]).is_some());

    let targets = entries(at(&own, &["target"])).map(|(_, target)| target);
    let scopes: Vec<&DeValue<'_>> = std::iter::once(&own).chain(targets).collect();
    let tables = kinds
        .iter()
        .flat_map(|kind| scopes.iter().map(|scope| at(scope, &[kind])));
    let is_this_package = |&(key, dependency): &(&str, &DeValue<'_>)| {
        let declaration = match at(dependency, &["workspace"]) {
            Some(_) => root
                .as_ref()
                .and_then(|root| at(root, &["workspace", "dependencies", key])),
            None => Some(dependency),
        };
        let package = declaration.and_then(|declaration| at(declaration, &["package"])?.as_str());
        package.unwrap_or(key) == PACKAGE
    };
    tables
        .flat_map(entries)
        .find(is_this_package)
        .map(|(key, _)| key.to_owned())
}

fn at<'a, 'i>(value: &'a DeValue<'i>, path: &[&str]) -> Option<&'a DeValue<'i>> {
    path.iter()
        .try_fold(value, |value, key| Some(value.get(*key)?.get_ref()))
}

fn entries<'a, 'i>(
    table: Option<&'a DeValue<'i>>,
) -> impl Iterator<Item = (&'a str, &'a DeValue<'i>)> {
    let entries = table.and_then(DeValue::as_table).into_iter().flatten();
    entries.map(|(key, value)| (&**key.get_ref(), value.get_ref()))
}

#[cfg(test)]
mod tests {
    fn key(manifests: &[&str]) -> Option<String> {
        let manifests: Vec<String> = manifests.iter().map(ToString::to_string).collect();
        super::key(&manifests, &["dependencies", "dev-dependencies"])
    }

    #[test]
    fn each_way_to_rename_is_found() {
        for manifest in [
            "[dependencies]\ntm = { package = \"termatch\", version = \"0.1\" }",
            "[dependencies]\ntm.version = '0.1'\ntm.package = 'termatch' # renamed",
            "[target.'cfg(unix)'.dev-dependencies.tm]\npackage = \"termatch\"",
            "[dependencies]\ntm = {\n  version = '0.1',\n  package = 'termatch',\n}",
            "[dependencies]\ntm = { features = [\n  'serde',\n], package = 'termatch' }",
            "[build-dependencies]\nother = { package = 'termatch' }\n[dependencies]\ntm = { package = 'termatch' }",
        ] {
            assert_eq!(key(&[manifest]).as_deref(), Some("tm"), "{manifest}");
        }
        let commented = "[dependencies]\ntermatch = \"0.1\"\n# tm = { package = \"termatch\" }";
        assert_eq!(key(&[commented]).as_deref(), Some("termatch"));
    }

    #[test]
    fn a_dependency_goes_before_a_renamed_dev_dependency() {
        let manifest =
            "[dev-dependencies]\nold = { package = 'termatch' }\n[dependencies]\ntermatch = '0.1'";
        assert_eq!(key(&[manifest]).as_deref(), Some("termatch"));
    }

    #[test]
    fn a_workspace_renames_only_for_the_members_that_inherit() {
        let root = "[workspace.dependencies]\ntm = { package = 'termatch' }";
        assert_eq!(
            key(&["[dependencies]\ntm.workspace = true", root]).as_deref(),
            Some("tm")
        );
        assert_eq!(
            key(&["[dependencies]\nhtml = '1'\ntermatch = '0.1'", root]).as_deref(),
            Some("termatch")
        );
    }
}
