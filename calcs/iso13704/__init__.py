"""The equations of ISO 13704:2007, on floats or arrays in mm, MPa, °C and h."""
