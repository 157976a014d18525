"""Encodings, tables, YAML and JSON, with errors that say where."""
