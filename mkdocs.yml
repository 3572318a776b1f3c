site_name: setfdr
site_description: Which gene sets are enriched, and which genes inside each one carry the effect.
strict: true
validation:
  anchors: warn
theme:
  name: readthedocs
nav:
  - Start: index.md
  - Inputs: inputs.md
  - Gene sets and species: gene-sets.md
  - Designs: designs.md
  - Ranked lists and gene lists: ranked.md
  - Reading the result: results.md
  - Plots, report and exports: sharing.md
  - Single cells: single-cell.md
  - Batches: batches.md
  - Formats: formats.md
  - The method: method.md
  - The rest of the paper: paper.md
  - Calibration and power: calibration.md
  - Speed: speed.md
  - Other tools: alternatives.md
  - API reference: api.md
  - Release notes: release-notes.md
  - Developing: developing.md
markdown_extensions: [tables, fenced_code]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            docstring_options: { warnings: false }
            docstring_section_style: list
            extensions: [scripts/declared_signatures.py]
            heading_level: 3
            inherited_members: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false
