"""Reading a comment: normalising with a map back to the original, language, windows."""
