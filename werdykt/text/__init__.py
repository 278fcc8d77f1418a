"""Reading a comment: markup and normalising, with a map back to the text as sent; language."""
