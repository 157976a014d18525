"""The sites files that have edges."""
