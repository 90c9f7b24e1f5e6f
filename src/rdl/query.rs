//! Answers SPARQL queries over the store. It is built without an HTTP client, so `SERVICE` can fetch nothing.

use oxigraph::sparql::{QueryResults, SparqlEvaluator};

use super::ReferenceData;
use crate::base::error::Error;
use crate::base::limits;
use crate::base::stack;

/// What oxigraph may use of the stack for one word or sign, with the large frames of a debug build.
const STACK_PER_TOKEN: usize = 48 << 10;

impl ReferenceData {
    /// Each library is a graph named by its URN. Unless the query says otherwise, it sees them all as one.
    ///
    /// oxigraph recurses once for each bracket, and for each link of a chain such as `1+1+1`, with no limit of its own.
    /// So the length of a query is limited, and the stack is made to suit it. Answers are worked out as they are read,
    /// which is why `read` runs on that stack too.
    pub fn query<T>(
        &self,
        text: &str,
        read: impl FnOnce(QueryResults<'static>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let length = words_and_signs(text);
        if length > limits::QUERY_LENGTH {
            return Err(limits::query_too_long());
        }
        stack::with_bytes(length * STACK_PER_TOKEN, || read(self.start_query(text)?))
    }

    fn start_query(&self, text: &str) -> Result<QueryResults<'static>, Error> {
        let declare =
            |evaluator: SparqlEvaluator, (name, iri)| evaluator.clone().with_prefix(name, iri).unwrap_or(evaluator);
        let evaluator = self.prefixes().into_iter().fold(SparqlEvaluator::new(), declare);
        let query = evaluator.parse_query(text).map_err(|cause| {
            Error::new(format!("the query is not SPARQL: {cause}"))
                .with_help("write a SELECT, ASK, CONSTRUCT or DESCRIBE query")
        })?;
        query.on_store(self.store.whole(&self.libraries)).execute().map_err(Self::query_failed)
    }

    pub fn query_failed(cause: impl std::fmt::Display) -> Error {
        Error::new(format!("the query cannot be answered: {cause}"))
    }
}

/// Those in strings and IRIs count too, since only a parser can tell the `<` of an IRI from that of a comparison.
fn words_and_signs(text: &str) -> usize {
    let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
    let words = text.split(|character| !is_in_word(character)).filter(|word| !word.is_empty());
    let signs = text.chars().filter(|character| !is_in_word(*character) && !character.is_whitespace());
    words.count() + signs.count()
}
