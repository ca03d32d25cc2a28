"""Downloading catalogs from FDSN event services (fdsnws-event 1.2)."""
