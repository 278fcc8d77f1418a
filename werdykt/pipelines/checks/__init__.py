"""Checks: each looks for one thing beside toxicity."""
