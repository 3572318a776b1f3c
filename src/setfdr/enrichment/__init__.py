"""The one path from gene scores and sets to the tables of a result."""
