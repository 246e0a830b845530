"""The program's version, which every sheet prints."""

VERSION = "0.1.0"
