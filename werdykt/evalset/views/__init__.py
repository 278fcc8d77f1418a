"""A report as a person reads it. Nothing here needs more than the report."""
