"""How `werdykt analyze` grows with ten times the comments, and ten times their length."""

import json

from werdykt.cli.bench.rig import Figures, Rig


def measure(rig: Rig) -> Figures:
    count = rig.scaled(200)
    texts = rig.comments(10 * count)
    start_up, _ = analysed(rig, ["Ty idioto"])
    usual_seconds, usual_memory = analysed(rig, texts[:count])
    longer = [" ".join(texts[first::count]) for first in range(count)]
    for name, larger in (("comments", texts), ("length", longer)):
        taken, memory = analysed(rig, larger)
        yield (
            f"times the time for ten times the {name}",
            (taken - start_up) / max(usual_seconds - start_up, 0.01),
        )
        yield f"times the memory for ten times the {name}", memory / usual_memory


def analysed(rig: Rig, texts: list[str]) -> tuple[float, float]:
    file = rig.folder / "comments.jsonl"
    file.write_text("".join(json.dumps({"text": text}) + "\n" for text in texts))
    return rig.run("analyze", "--file", file, "--format", "csv")
