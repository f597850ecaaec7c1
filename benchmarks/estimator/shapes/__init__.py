"""Domains: how a problem file gives them, and how they are sampled."""
