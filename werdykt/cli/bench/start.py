"""A new process, with its files in the system's cache."""

from statistics import median

from werdykt.cli.bench.rig import Figures, Rig


def measure(rig: Rig) -> Figures:
    for arguments in (["--help"], ["analyze", "Ty idioto"]):
        runs = [rig.run(*arguments)[0] for _ in range(rig.scaled(5))]
        yield f"seconds for werdykt {arguments[0]}", median(runs)
