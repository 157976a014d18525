"""The paper's algorithms, each with its own helpers."""
