"""Acoustic emission: from laboratory waveforms to a catalog of hits."""
