"""From a request and its answer to a document."""
