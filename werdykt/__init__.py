"""Comment moderation for Polish and English that shows why it decided.

>>> from werdykt import Pipeline
>>> Pipeline.load("builtin").analyze(["Ty idioto"])[0].label
'toxic'
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from werdykt.errors import WerdyktError
    from werdykt.pipelines.cascade import Pipeline
    from werdykt.pipelines.policy import Policy
    from werdykt.verdict import Comment, Span, Verdict

__all__ = ["Comment", "Pipeline", "Policy", "Span", "Verdict", "WerdyktError"]
__version__ = "0.1.0"

_HOMES = {"Pipeline": "pipelines.cascade", "Policy": "pipelines.policy", "WerdyktError": "errors"}


def __getattr__(name: str) -> Any:
    """Import on first use, so that `--help` and the client do not wait for ONNX Runtime."""
    if name not in __all__:
        raise AttributeError(f"module 'werdykt' has no attribute {name!r}")
    return getattr(import_module(f"werdykt.{_HOMES.get(name, 'verdict')}"), name)
