//! A page of the manual as rustdoc. The pages link to each other as files, which only a repository can follow.

use std::path::PathBuf;

/// The text of the page in the file with this `name`, for the crate that is being documented.
pub fn page(name: &str) -> String {
    let root: PathBuf = std::env::var_os("CARGO_MANIFEST_DIR")
        .unwrap_or_default()
        .into();
    // A checkout has the second folder, and may have no symbolic links. A package has only the first.
    let text = std::fs::read_to_string(root.join("../docs").join(name))
        .or_else(|_| std::fs::read_to_string(root.join("manual").join(name)));
    match text {
        Ok(text) => with_module_links(&text),
        Err(error) => format!("`{name}` could not be read: {error}"),
    }
}

/// Points each link at a page to the module of that page. A link to any other file leaves only its text.
fn with_module_links(text: &str) -> String {
    let mut linked: String = String::new();
    for line in text.lines().filter(|line| !line.starts_with("![")) {
        let mut rest: &str = line;
        while let Some((before, label, target, after)) = first_link(rest) {
            let link: String = match target.split_once(".md") {
                Some((page, anchor)) => {
                    let module: String = page.replace('-', "_");
                    format!("[{label}](crate::manual::{module}{anchor})")
                }
                None if target.starts_with("../") => label.to_owned(),
                None => format!("[{label}]({target})"),
            };
            linked.extend([before, &link]);
            rest = after;
        }
        linked.extend([rest, "\n"]);
    }
    linked
}

/// Splits `line` around its first `[label](target)`.
fn first_link(line: &str) -> Option<(&str, &str, &str, &str)> {
    let (left, right) = line.split_once("](")?;
    let (before, label) = left.rsplit_once('[')?;
    let (target, after) = right.split_once(')')?;
    Some((before, label, target, after))
}

#[test]
fn links_lead_to_modules() {
    let page = "![A figure](a.svg)\n[Yours](your-tree.md#spans), [here](#laws), [`sql`](../examples/sql) and `x[0](y)`.";
    assert_eq!(
        with_module_links(page),
        "[Yours](crate::manual::your_tree#spans), [here](#laws), `sql` and `x[0](y)`.\n"
    );
}
