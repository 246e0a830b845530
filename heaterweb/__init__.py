"""Fired-heater tube wall thickness to ISO 13704 (API 530)."""
