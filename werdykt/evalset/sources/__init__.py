"""Where labelled comments come from."""
