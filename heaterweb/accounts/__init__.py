"""Users, their sign-in and their signing certificates."""
