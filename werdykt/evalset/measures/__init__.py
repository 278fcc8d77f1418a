"""From scored rows to the parts of a report, one module a part."""
