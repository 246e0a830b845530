"""Calculation sheets: their equations, records, workflow and documents."""
