"""Every choice that shapes a training run. `recipes/` holds those that made the shipped models."""

import tomllib
from pathlib import Path
from typing import Self

from pydantic import ConfigDict

from werdykt.errors import WerdyktError
from werdykt.verdict import Value

RECIPES = Path(__file__).with_name("recipes")


class Recipe(Value):
    model_config = ConfigDict(extra="forbid")

    base: str = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
    seed: int = 1
    epochs: int = 4
    share: float = 1.0
    """Of the mix; a small one makes a trial run."""
    layers: int = 6
    """The lowest of the base model's 12."""
    skimming: int = 2
    """Of those layers, the ones that read every token."""
    closely_read: int = 32
    """The tokens of a window that the other layers read."""
    vocabulary: int = 50_000
    as_typed: bool = False
    """Words keep their diacritics and their first capital."""
    adapter_rank: int = 0
    """Above 0, only adapters on the layers above the skimming ones learn, and the heads."""
    batch: int = 32
    embedding_rate: float = 6e-3
    kind_rate: float = 3e-3
    layer_rate: float = 1.6e-4
    head_rate: float = 1e-3
    dropout: float = 0.05
    kept: float = 0.6
    """Of the way from the weights that the run starts with to the trained ones."""
    blended: float = 0
    """The share of the first teacher's weights in the result. It must be this model's forebear."""
    coarseness: float = 0
    """Above 0, weights are rounded to steps of this many standard deviations, and compressed."""
    mix: dict[str, int]
    """Rows an epoch, by source. `mix.py` explains the names."""
    longest: int = 350
    """The characters of a public row. Short rows teach as much for less work."""
    without: tuple[str, ...] = ()
    """Sources that no pattern in `mix` draws from."""
    taught: tuple[str, ...] = ()
    """The parts of `mix` that teachers label, if the run has any."""

    @classmethod
    def read(cls, name: str) -> Self:
        """One of ours by its name, or any by its path."""
        ours = {path.stem: path for path in sorted(RECIPES.glob("*.toml"))}
        try:
            return cls.model_validate(tomllib.loads(ours.get(name, Path(name)).read_text("utf-8")))
        except OSError:
            raise WerdyktError(
                f"There is no recipe {name}. Give a TOML file, or one of: {', '.join(ours)}."
            ) from None
        except ValueError as error:
            raise WerdyktError(f"Correct the recipe {name}: {error}") from None
