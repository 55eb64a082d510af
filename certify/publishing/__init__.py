"""What is made for others to see: the draw, its table of results, the report, and the checker as a script."""
