"""Keeps the released `python -m werdykt.learning.lexicon DATA_DIR` working."""

from werdykt.training.lexicon import main

if __name__ == "__main__":
    main()
