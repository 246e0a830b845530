"""The editor: one page that draws any kind of sheet from its layout."""
