"""The cascade and its parts. Nothing here needs a database or a server."""
