"""From a grid and its layout to the results or components of a request."""
