//! Imports run one way: among the top modules of each crate, and among the files of each folder.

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
