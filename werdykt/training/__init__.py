"""Training the built-in model, from the corpus to a folder that a screen can load."""
