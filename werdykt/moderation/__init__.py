"""The use cases. Each function is one thing that a site, a reader or a moderator does."""
