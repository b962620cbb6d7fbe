//! Databases give the same rows before and after.

mod postgres;
mod queries;
mod sqlite;
mod text;
