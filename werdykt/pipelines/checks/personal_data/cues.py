"""Words near a detail that say what it is, or whose."""

import re


def last_cue(cues: re.Pattern[str], before: str) -> str | None:
    """The name of the group that matches last: of several cues, the nearest speaks."""
    return next((match.lastgroup for match in reversed(list(cues.finditer(before)))), None)


def any_of(words: str) -> str:
    """A pattern for one of these patterns, as whole words. `*` is any ending, `_` a space."""
    patterns = (word.replace("*", r"\w*").replace("_", r"\s") for word in words.split())
    return rf"\b(?:{'|'.join(patterns)})\b"


FIRST_NAME = any_of(
    """
    adam andrzej anna agnieszka aleksandra barbara bartosz beata dariusz dawid dorota elzbieta ewa
    grzegorz jacek jakub jan janusz jerzy joanna jozef julia kamil karolina katarzyna krystyna
    krzysztof lukasz maciej magdalena malgorzata marcin marek maria mariusz marta mateusz michal
    monika natalia pawel piotr rafal robert stanislaw tadeusz teresa tomasz wojciech zbigniew zofia
    pan pani mr mrs ms miss andrew anthony charles chris* daniel david elizabeth emily emma george
    james jane jennifer jessica john joseph karen laura linda lisa mark mary matthew michael
    patricia paul peter richard sarah steven susan thomas william
    """
)
