"""The 400 comments of Andrzejewski and Osiński's prototype, and the answers that it stored.

They carry no licence, so they are fetched from their authors and never shipped.
"""

import csv
import io
from typing import NamedTuple

from werdykt.errors import WerdyktError
from werdykt.evalset.dataset import Dataset, Example, Peer, key_of
from werdykt.evalset.sources.download import cached
from werdykt.evalset.voice import ENGLISH
from werdykt.settings import Settings
from werdykt.verdict import Comment


class Published(NamedTuple):
    folder: str
    name: str
    sha256: str


NAME = "report400"
GEMINI = "gemini"
ORIGIN = (
    "https://raw.githubusercontent.com/andrzejewskimaciej/LLM_toxicity_classifier/"
    "09c183ae46d6b69ea287f5dc45ba5c2f780e5a97"
)
COMMENTS = Published(
    "data", "test_data.csv", "b7c43a1fb2b109b76f6d0e4c684fc23fb7c2fd45cef8982787082c7a7f05e7fe"
)
ANSWERS = {
    GEMINI: Published(
        "gemini/gemini_model_evaluation",
        "gemini_dataset_evaluated.csv",
        "bd89e60a309075a3f1d4c57f4491fc440f806b8a784e54a24731c554905c96e1",
    ),
    "toxic-bert": Published(
        "local_combination/local_combination_evaluation",
        "evaluation_results.csv",
        "ebe352791ca60a1b960ac99e7dc267768b31c3603a3e609222556c48bc1f825a",
    ),
}


def read_report400(settings: Settings) -> Dataset:
    try:
        examples = [_example(*row) for row in enumerate(_rows(COMMENTS, settings), 1)]
        peers = {
            name: Peer({key_of(r["text"]): float(r["pred_toxicity"]) for r in _rows(at, settings)})
            for name, at in ANSWERS.items()
        }
    except (KeyError, TypeError, ValueError, csv.Error):
        raise WerdyktError(
            f"A file in {settings.data_dir}/{NAME} is not as its authors published it. "
            "Remove the folder, and the files will be downloaded."
        ) from None
    return Dataset(name=NAME, examples=examples, note=ENGLISH(f"about_{NAME}"), peers=peers)


def _rows(file: Published, settings: Settings) -> list[dict[str, str]]:
    if settings.data_dir and (local := settings.data_dir / NAME / file.name).is_file():
        content = local.read_bytes()
    else:
        url = f"{ORIGIN}/{file.folder}/{file.name}"
        content = cached(url, file.sha256, settings.home / "datasets" / NAME / file.name)
    return list(csv.DictReader(io.StringIO(content.decode(), newline="")))


def _example(number: int, row: dict[str, str]) -> Example:
    return Example(
        number=number,
        comment=Comment(text=row["text"]),
        toxic=row["bin_toxicity"] == "1",
        language={"eng": "en", "pl": "pl"}[row["lang"]],
        rater_share=float(row["toxicity"]) if row["toxicity"] else None,
    )
