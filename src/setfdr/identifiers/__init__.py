"""Gene identifiers, and the maps from one kind to another."""
