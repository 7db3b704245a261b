"""Exact tables: the solver, the table file, and looking positions up."""
