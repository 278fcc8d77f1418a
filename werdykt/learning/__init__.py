"""Learning from moderators' decisions, while the server runs. Nothing here needs torch."""
