"""Work in the background: files, webhooks and housekeeping."""
