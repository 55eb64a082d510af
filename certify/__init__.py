"""Certificates, their checker, file readers and the `fairlot` command."""
