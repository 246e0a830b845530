"""What is made from a sheet: HTML, charts, PDFs and their signatures."""
