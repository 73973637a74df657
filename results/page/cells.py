"""How the tables write their figures."""

from collections.abc import Iterable, Sequence


def number(value: float) -> str:
    return f"{value:z.2f}".replace("-", "\N{MINUS SIGN}")


def markdown(header: Sequence[str], lines: Iterable[Sequence[object]]) -> str:
    return "".join(
        "| " + " | ".join(str(cell).replace("|", r"\|") for cell in line) + " |\n"
        for line in (header, ["---"] * len(header), *lines)
    )
