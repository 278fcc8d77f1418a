"""Other vendors' routes. Each takes its key, shapes its bodies and words its errors their way."""
