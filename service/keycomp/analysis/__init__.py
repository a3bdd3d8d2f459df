"""From a request model, through the core, to an answer model."""
