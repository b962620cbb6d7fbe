//! What a search asks of templates, which run searches in turn.

use super::captured::Captured;
use crate::model::VarId;
use crate::plan::Value;
use crate::tests::interpret::data::Data;
use crate::tests::interpret::program::Program;
use crate::tests::interpret::runtime::Runtime;

/// A run that can build the template of a `where` clause.
pub trait Building: Runtime {
    fn build_clause(
        &mut self,
        program: &Program,
        template: &Value,
        variables: Vec<(VarId, Captured)>,
    ) -> Data;
}
