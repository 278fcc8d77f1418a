"""Who may do what: keys, users, roles and rate limits."""
