"""Real models from Hugging Face."""

from importlib import import_module
from importlib.util import find_spec

from tests.needs import need

_FILES = [
    "config.json",
    "generation_config.json",
    "model.safetensors",
    "special_tokens_map.json",
    "tokenizer.json",
    "tokenizer_config.json",
    "vocab.txt",
]


def library(name):
    need(find_spec(name), f'{name}, from the "local" extra')
    return import_module(name)


def downloaded(model):
    """The model's folder in the cache."""
    hub = library("huggingface_hub")
    try:
        return hub.snapshot_download(model, allow_patterns=_FILES)
    except OSError as error:
        return need(None, f"{model} from Hugging Face ({type(error).__name__})")
