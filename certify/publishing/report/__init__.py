"""A verified certificate as one HTML page that needs no network."""
