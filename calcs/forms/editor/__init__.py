"""The fields of the editor, and the text in them."""
