//! Imports run one way: among the top modules of each crate, and among the files of each folder. And each stage of
//! the compiler keeps to its own job.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::visit::Visit;

type Module = Vec<String>;

/// Each path in a file that starts with `crate`, `super` or `self`, made absolute.
struct Paths {
    module: Module,
    found: Vec<Module>,
}

impl Paths {
    fn add(&mut self, names: &[String]) {
        let mut path = match names[0].as_str() {
            "crate" => Vec::new(),
            "self" | "super" => self.module.clone(),
            _ => return,
        };
        for name in names {
            match name.as_str() {
                "crate" | "self" => {}
                "super" => drop(path.pop()),
                _ => path.push(name.clone()),
            }
        }
        self.found.push(path);
    }

    fn add_tree(&mut self, prefix: &[String], tree: &syn::UseTree) {
        let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        match tree {
            syn::UseTree::Path(path) => self.add_tree(&with(&path.ident), &path.tree),
            syn::UseTree::Name(name) => self.add(&with(&name.ident)),
            syn::UseTree::Rename(rename) => self.add(&with(&rename.ident)),
            syn::UseTree::Glob(_) => self.add(prefix),
            syn::UseTree::Group(group) => group
                .items
                .iter()
                .for_each(|tree| self.add_tree(prefix, tree)),
        }
    }
}

impl Visit<'_> for Paths {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_tree(&[], &item.tree);
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        self.module.push(item.ident.to_string());
        syn::visit::visit_item_mod(self, item);
        self.module.pop();
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        self.add(
            &path
                .segments
                .iter()
                .map(|segment| segment.ident.to_string())
                .collect::<Vec<_>>(),
        );
        syn::visit::visit_path(self, path);
    }
}

fn read(folder: &Path, module: &Module, files: &mut BTreeMap<Module, Vec<Module>>) {
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let mut module = module.clone();
        let name = path.file_stem().unwrap().to_str().unwrap();
        module.extend((name != "mod" && name != "lib").then(|| name.to_owned()));
        if path.is_dir() {
            read(&path, &module, files);
            continue;
        }
        let mut paths = Paths {
            module: module.clone(),
            found: Vec::new(),
        };
        paths.visit_file(&syn::parse_file(&std::fs::read_to_string(path).unwrap()).unwrap());
        files.insert(module, paths.found);
    }
}

/// The imports that lie on a circle. A folder's own `mod.rs` counts as one of its files.
fn circular(source: &Path) -> Vec<String> {
    let mut files = BTreeMap::new();
    read(source, &Vec::new(), &mut files);
    let mut imports = BTreeSet::new();
    for (from, paths) in &files {
        for path in paths {
            let to = (0..=path.len())
                .rev()
                .map(|len| &path[..len])
                .find(|to| files.contains_key(*to))
                .unwrap();
            let common = from.iter().zip(to).take_while(|(a, b)| a == b).count();
            let entry = |module: &[String]| module[..module.len().min(common + 1)].join("::");
            imports.extend((from != to).then(|| (common, entry(from), entry(to))));
        }
    }
    loop {
        let before = imports.clone();
        imports.retain(|(depth, from, to)| {
            let beside = || before.iter().filter(|other| other.0 == *depth);
            beside().any(|other| other.1 == *to) && beside().any(|other| other.2 == *from)
        });
        if imports == before {
            return imports
                .iter()
                .map(|(_, from, to)| format!("{from} -> {to}"))
                .collect();
        }
    }
}

#[test]
fn imports_run_one_way() {
    for name in ["core", "macros"] {
        let source = Path::new(env!("CARGO_MANIFEST_DIR"))
            .with_file_name(name)
            .join("src");
        assert_eq!(circular(&source), [""; 0], "in {name}");
    }
}

/// Each name in the code of some files, outside of the tokens that a macro quotes.
#[derive(Default)]
struct Names(BTreeSet<String>);

impl Visit<'_> for Names {
    fn visit_ident(&mut self, name: &syn::Ident) {
        self.0.insert(name.to_string());
    }

    /// A path counts with each pair of its segments too, as `Automaton::build`.
    fn visit_path(&mut self, path: &syn::Path) {
        let pairs = path.segments.iter().zip(path.segments.iter().skip(1));
        self.0
            .extend(pairs.map(|(a, b)| format!("{}::{}", a.ident, b.ident)));
        syn::visit::visit_path(self, path);
    }

    /// A field counts as `.name`.
    fn visit_expr_field(&mut self, field: &syn::ExprField) {
        if let syn::Member::Named(name) = &field.member {
            self.0.insert(format!(".{name}"));
        }
        self.visit_expr(&field.base);
    }
}

/// Each file under `path`, with each of the `names` that it has.
fn mentions(path: &Path, names: &[&str]) -> Vec<String> {
    if path.is_dir() {
        let entries = path.read_dir().unwrap();
        return entries
            .flat_map(|entry| mentions(&entry.unwrap().path(), names))
            .collect();
    }
    let mut found = Names::default();
    found.visit_file(&syn::parse_file(&std::fs::read_to_string(path).unwrap()).unwrap());
    let names = names.iter().filter(|name| found.0.contains(**name));
    names
        .map(|name| format!("{}: {name}", path.display()))
        .collect()
}

fn assert_lacks(modules: &[&str], names: &[&str]) {
    let source = Path::new(env!("CARGO_MANIFEST_DIR"))
        .with_file_name("macros")
        .join("src");
    for module in modules {
        assert_eq!(mentions(&source.join(module), names), [""; 0]);
    }
}

#[test]
fn the_emitter_names_no_pattern() {
    assert_lacks(
        &["emit"],
        &[
            "Pat",
            "ListPattern",
            "Pattern",
            "Rule",
            "RuleSet",
            ".pattern",
            ".sets",
        ],
    );
}

#[test]
fn only_the_planner_builds_automata() {
    assert_lacks(
        &["emit", "report"],
        &[
            "Automaton::build",
            "Analyzer",
            "Purpose",
            "Settings",
            "Request",
        ],
    );
}

#[test]
fn the_emitter_raises_no_error() {
    assert_lacks(
        &["emit"],
        &[
            "crate::error",
            "Diagnostic",
            "Refusal",
            "Halt::Errors",
            "limits",
        ],
    );
}

#[test]
fn the_plan_holds_no_syntax() {
    let syntax = [
        "syn",
        "proc_macro2",
        "proc_macro_error3",
        "TokenStream",
        "syntax",
        "Signatures",
        "emit",
    ];
    assert_lacks(&["plan", "automaton", "model"], &syntax);
}
