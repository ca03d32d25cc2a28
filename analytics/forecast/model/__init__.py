"""A forecast of the Jackson–Kagan kind, learnt from the catalog."""
