"""The Quakelens dashboard and command."""
