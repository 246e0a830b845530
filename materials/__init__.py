"""Alloys and their strength curves."""
