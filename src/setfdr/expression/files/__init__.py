"""The file formats of matrices and of sample tables."""
