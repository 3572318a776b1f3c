"""Collections of gene sets: where they come from, and how their genes meet the data's."""
