"""Turns a declared analysis into controls, a URL and a drawn result."""
