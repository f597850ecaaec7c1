"""Closed forms and series. None of them knows of problem files."""
