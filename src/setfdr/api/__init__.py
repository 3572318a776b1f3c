"""What users call: `enrich`, `enrich_scores`, and the `Enrichment` that they return."""
