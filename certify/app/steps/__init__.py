"""The pages, a file for each step. Each has a Flask blueprint named `pages`."""
