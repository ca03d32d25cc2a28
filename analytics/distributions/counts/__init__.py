"""Counts of events per unit interval, after Sycheva, Bogomolov and Sychev."""
