"""The REST API. It reads and drafts with a token's owner's rights, and signs nothing.

`root` holds the API with its tokens and errors, `schemas` what it takes and gives, and each other module some routes.
"""
