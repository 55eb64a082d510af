"""The paper's definitions as z3 formulas. Nothing here uses `exact`, so that the two can be compared."""
