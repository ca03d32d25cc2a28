"""What the server keeps under QUAKELENS_HOME."""
