"""The statistics: arrays in, arrays out. Nothing here knows of tables, files or plots."""
