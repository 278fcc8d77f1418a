"""Training the built-in model, fitting a site model, and simulating a site that learns."""
