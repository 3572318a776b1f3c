"""The one reader behind every text file and workbook: bytes, then text, cells and a table."""
