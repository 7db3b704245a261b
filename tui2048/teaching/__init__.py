"""Grades, reviews, odds and records: what the coach knows, with no terminal in it."""
