"""`fairlot app`: a page, served on this machine alone, on which an operator runs or audits a lottery."""
