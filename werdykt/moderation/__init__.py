"""The use cases. Each function is one thing that a site, a reader or a moderator does."""

from werdykt.phrasebook import Phrasebook

PHRASES = Phrasebook.beside(__file__)
