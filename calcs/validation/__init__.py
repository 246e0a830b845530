"""The validation record: published worked examples, run on this installation. No Django, and no database."""
