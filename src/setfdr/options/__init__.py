"""Every option of an analysis, declared once. NumPy and pandas load only when one is used."""
