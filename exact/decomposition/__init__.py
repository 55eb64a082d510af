"""From a matrix of marginals to a lottery that induces it."""
