"""The set test whose null draws keep the correlation between genes."""
