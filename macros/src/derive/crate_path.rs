//! The name under which the crate being built depends on `termatch`.
//!
//! A derive has no `$crate`, so this reads the manifest. `#[term(crate = ..)]` overrides it.

use std::path::Path;

use proc_macro2::{Span, TokenStream};
use quote::quote;

use super::manifest::{Setting, settings};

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
    let all: Vec<Vec<Setting>> = manifests.iter().map(|text| settings(text)).collect();
    let own: &[Setting] = all.first()?;
    let is_root = |manifest: &&Vec<Setting>| {
        manifest
            .iter()
            .any(|setting| setting.path[0] == "workspace")
    };
    let root: &[Setting] = all.iter().find(is_root).map_or(&[], Vec::as_slice);
    for kind in kinds {
        let mut dependencies: Vec<&[String]> = own
            .iter()
            .filter_map(|setting| dependency(&setting.path, kind))
            .collect();
        // Those for all targets go first.
        dependencies.sort_by_key(|path| (path.len(), *path));
        for path in dependencies {
            let key: &String = path.last()?;
            let mut package: Option<&Setting> = find_in(own, path, "package");
            if find_in(own, path, "workspace").is_some() {
                package = find_in(
                    root,
                    &["workspace".into(), "dependencies".into(), key.clone()],
                    "package",
                );
            }
            if package
                .and_then(|package| package.text.as_ref())
                .unwrap_or(key)
                == PACKAGE
            {
                return Some(key.clone());
            }
        }
    }
    None
}

/// The part of `path` that names a dependency in a table of this `kind`.
fn dependency<'p>(path: &'p [String], kind: &str) -> Option<&'p [String]> {
    match path {
        [table, _, ..] if table == kind => Some(&path[..2]),
        [target, _, table, _, ..] if target == "target" && table == kind => Some(&path[..4]),
        _ => None,
    }
}

/// The setting with this `name` in `table`.
fn find_in<'m>(manifest: &'m [Setting], table: &[String], name: &str) -> Option<&'m Setting> {
    manifest.iter().find(|setting| {
        setting
            .path
            .split_last()
            .is_some_and(|(last, outer)| last == name && outer == table)
    })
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
