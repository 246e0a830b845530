"""The languages of the pages: choosing one, loading its catalogue, and keeping the catalogues up to date."""
