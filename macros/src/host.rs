//! Who has called the macro.

/// Whether it is the macro server of rust-analyzer, and no compiler.
pub fn is_editor() -> bool {
    let program = std::env::current_exe().unwrap_or_default();
    let name = program.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with("rust-analyzer") || name.contains("proc-macro-srv")
}

/// The crate that is being compiled, as Cargo names it. A package's library and binary may share one name.
pub fn crate_name() -> String {
    let variable = |name: &str| std::env::var(name).unwrap_or_default();
    let names = ["CARGO_PKG_NAME", "CARGO_CRATE_NAME", "CARGO_BIN_NAME"].map(variable);
    names.join("/")
}
