"""Real models from Hugging Face."""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from tests.needs import need

SENTIMENT = "distilbert/distilbert-base-uncased-finetuned-sst-2-english"
TOXIC_BERT = "unitary/toxic-bert"
CHAT = "HuggingFaceTB/SmolLM2-135M-Instruct"

_COMMON = ["config.json", "model.safetensors", "tokenizer_config.json"]
_FILES = {
    SENTIMENT: [*_COMMON, "vocab.txt"],
    TOXIC_BERT: [*_COMMON, "vocab.txt"],
    CHAT: [*_COMMON, "generation_config.json", "special_tokens_map.json", "tokenizer.json"],
}


def library(name):
    need(find_spec(name), f'{name}, from the "local" extra')
    return import_module(name)


def downloaded(model):
    """The model's folder in the cache."""
    hub = library("huggingface_hub")
    try:
        paths = [hub.hf_hub_download(model, name) for name in _FILES[model]]
    except OSError as error:
        return need(None, f"{model} from Hugging Face ({type(error).__name__})")
    return str(Path(paths[0]).parent)
