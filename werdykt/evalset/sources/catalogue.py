"""The data sets that have a name, and finding the one that the user means."""

import gzip
import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple
from zipfile import BadZipFile, ZipFile

from werdykt.errors import WerdyktError
from werdykt.evalset.dataset import Dataset, Target
from werdykt.evalset.sources import prototype
from werdykt.evalset.sources.own_file import Columns, OnRead, read_labelled
from werdykt.evalset.sources.records import peers_of, record_of
from werdykt.evalset.voice import ENGLISH
from werdykt.settings import Settings
from werdykt.verdict import Comment


class Entry(NamedTuple):
    target: Target = "toxicity"
    ending: str = ".jsonl.gz"
    folder: str = "test"
    is_traffic: bool = False


SMOKE = Path(__file__).with_name("smoke.jsonl")
TRAFFIC = "traffic_pl"
_SETS = {
    TRAFFIC: Entry(folder="validation", is_traffic=True),
    "civil_comments": Entry(),
    "banpl_sample": Entry(ending=".zip"),
    "komentarze": Entry(),
    "toxic_spans": Entry(),
    "hatecheck_en": Entry("identity_attack"),
    "hatecheck_pl": Entry("identity_attack"),
    "sarcasm": Entry("irony"),
    "irony_en": Entry("irony"),
    "irony_pl": Entry("irony"),
}
NAMES = (prototype.NAME, "smoke", *_SETS)
_BANPL_PASSWORD = b"BAN-PL_1"  # published by its authors; it only keeps crawlers out


def load_dataset(
    source: str,
    settings: Settings,
    columns: Columns | None = None,
    *,
    on_read: OnRead | None = None,
) -> Dataset:
    """The set of this name, or else the labelled file at this path."""
    columns = columns or Columns()
    name = source.removeprefix("test/").removeprefix("validation/")
    if name not in NAMES:
        return _from_path(Path(source).expanduser(), columns, on_read)
    if columns != Columns():
        raise WerdyktError(
            f"{name} has no columns to choose. If you mean a file of that name, write ./{source}"
        )
    if name == prototype.NAME:
        return prototype.read_report400(settings)
    if name == "smoke":
        return _read_set(name, SMOKE, Entry())
    inside = _inside(name)
    if not settings.data_dir or not is_at_hand(name, settings):
        raise WerdyktError(
            f"{name} is not shipped. Point --data-dir or WERDYKT_DATA_DIR at a folder that holds "
            f"{inside}; docs/reference/data.md says how to make it."
        )
    return _read_set(name, settings.data_dir / inside, _SETS[name])


def is_at_hand(name: str, settings: Settings) -> bool:
    """Whether a named set is shipped, downloads itself, or is in the data folder."""
    if name not in _SETS:
        return name in NAMES
    return bool(settings.data_dir and (settings.data_dir / _inside(name)).is_file())


def _inside(name: str) -> Path:
    return Path(_SETS[name].folder, name + _SETS[name].ending)


def _from_path(path: Path, columns: Columns, on_read: OnRead | None) -> Dataset:
    if not path.exists():
        raise WerdyktError(f'"{path}" is neither a file nor one of {", ".join(NAMES)}.')
    for name, entry in _SETS.items():
        if path.name == name + entry.ending and columns == Columns():
            return _read_set(name, path, entry)
    if path.suffix == ".gz":  # or a failed download would be read as lines of text
        with _blaming(path), gzip.open(path) as stream:
            stream.peek(1)
    return read_labelled(path, columns, on_read)


def _read_set(name: str, path: Path, entry: Entry) -> Dataset:
    with _blaming(path):
        lines = filter(bytes.strip, _unpacked(path).splitlines())
        rows = [dict(json.loads(line)) for line in lines]
        records = [record_of(number, row) for number, row in enumerate(rows, 1)]
    examples, debatable = [], {}
    for number, (row, record) in enumerate(zip(rows, records, strict=True), 1):
        # Bare text, as most sites send it, so that detecting the language is measured too.
        comment = Comment(text=record.text)
        if (label := record.irony if entry.target == "irony" else record.toxic) is not None:
            examples.append(record.example(number, comment, label))
        elif entry.is_traffic and row.get("grade") == 1:
            debatable[number] = comment
        else:
            raise WerdyktError(f"Row {number} of {path} has no label. See docs/reference/data.md.")
    return Dataset(
        name=name,
        examples=examples,
        note=ENGLISH(f"about_{name}"),
        target=entry.target,
        peers=peers_of(records),
        is_traffic=entry.is_traffic,
        debatable=debatable,
    )


def _unpacked(path: Path) -> bytes:
    if path.suffix == ".zip":
        with ZipFile(path) as archive:
            return archive.read(f"{path.stem}.jsonl", _BANPL_PASSWORD)
    return gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except WerdyktError as error:
        raise WerdyktError(f"Cannot read {path}: {error}") from None
    except (
        gzip.BadGzipFile, zlib.error, EOFError, BadZipFile, KeyError, RuntimeError, TypeError,
        ValueError,
    ):  # fmt: skip
        raise WerdyktError(
            f"{path} is damaged, or not in the format of docs/reference/data.md. Make it again."
        ) from None
