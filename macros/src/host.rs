//! Who has called the macro.

/// Whether it is the macro server of rust-analyzer, and no compiler.
pub fn is_editor() -> bool {
    let program = std::env::current_exe().unwrap_or_default();
    let name = program.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with("rust-analyzer") || name.contains("proc-macro-srv")
}
