"""Exact linear programming. HiGHS may suggest a basis; rational arithmetic proves or repairs it."""
