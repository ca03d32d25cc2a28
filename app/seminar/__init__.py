"""Showing and sharing results: exports, saved views, examples and talks."""
