"""Labelled data sets, metrics, and the evaluation of a pipeline."""
