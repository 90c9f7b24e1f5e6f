//! Answers SPARQL queries over the store. It is built without an HTTP client, so `SERVICE` can fetch nothing.

use oxigraph::sparql::{QueryResults, SparqlEvaluator};

use super::ReferenceData;
use crate::error::Error;

impl ReferenceData {
    /// Each library is a graph named by its URN. Unless the query says otherwise, it sees them all as one.
    pub fn query(&self, text: &str) -> Result<QueryResults<'static>, Error> {
        let declare =
            |evaluator: SparqlEvaluator, (name, iri)| evaluator.clone().with_prefix(name, iri).unwrap_or(evaluator);
        let evaluator = self.prefixes().into_iter().fold(SparqlEvaluator::new(), declare);
        let mut query = evaluator.parse_query(text).map_err(|cause| {
            Error::new(format!("the query is not SPARQL: {cause}"))
                .with_help("write a SELECT, ASK, CONSTRUCT or DESCRIBE query")
        })?;
        if query.dataset().is_default_dataset() {
            query.dataset_mut().set_default_graph_as_union();
        }
        query.on_store(self.store.whole(&self.libraries)).execute().map_err(Self::query_failed)
    }

    pub fn query_failed(cause: impl std::fmt::Display) -> Error {
        Error::new(format!("the query cannot be answered: {cause}"))
    }
}
