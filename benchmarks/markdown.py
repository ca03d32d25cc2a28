from collections.abc import Iterable, Sequence


def row(cells: Iterable[object]) -> str:
    texts = (str(cell).replace("|", r"\|") for cell in cells)
    return f"| {' | '.join(texts)} |"


def heading(labels: Sequence[str]) -> str:
    return f"{row(labels)}\n{row(['---'] * len(labels))}"


def rounded(value: float) -> str:
    """To three digits."""
    return f"{float(f'{value:.3g}'):,.10g}"
