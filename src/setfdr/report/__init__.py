"""The HTML report: one file that needs no network, and draws its plots in the browser."""
