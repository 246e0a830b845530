"""The pages for signing in, for managing users and for trust."""
