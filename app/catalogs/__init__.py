"""The parts of the Catalogs page."""
