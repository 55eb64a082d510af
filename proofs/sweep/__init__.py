"""Searches a cell of Figure 1 for instances with no sd-efficient, sd-envy-free lottery."""
