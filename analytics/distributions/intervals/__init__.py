"""Intervals between events, after Erişoğlu, Çalış, Servi, Erişoğlu and Topaksu (2011)."""
