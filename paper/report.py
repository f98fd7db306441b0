"""Where figures and tables go: the manual, or a copy of its validation page."""

import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

from binding import ROOT

COMPARED = ("", "The paper", "slar, paper's settings", "slar, defaults")


def splice(page: str, name: str, table: str) -> str:
    """Puts the table in the place of the one after the page's comment <!-- table: NAME -->."""
    marker = f"<!-- table: {name} -->\n"
    spliced, count = re.subn(re.escape(marker) + r"(\|.*\n)*", lambda _: marker + table, page)
    if count != 1:
        raise ValueError(f"validation.md must have one line {marker.strip()}, and has {count}")
    return spliced


class Report:
    def __init__(self, folder: Path) -> None:
        self.figures, self.page = folder / "figures", folder / "validation.md"
        self.figures.mkdir(parents=True, exist_ok=True)
        if not self.page.exists():
            # Without its tables, so that the copy holds no number but this machine's.
            text = (ROOT / "docs/validation.md").read_text("utf-8")
            self.page.write_text(re.sub(r"(<!-- table: .* -->\n)(\|.*\n)*", r"\1", text), "utf-8")

    def figure(self, name: str, figure: Figure, colours: int = 96) -> None:
        """A palette makes the file about a third of the size."""
        drawn = io.BytesIO()
        figure.savefig(drawn, format="png", dpi=100)
        picture = Image.open(drawn).convert("RGB")
        picture.quantize(colours, Image.Quantize.MAXCOVERAGE, kmeans=1).save(
            self.figures / f"{name}.png", optimize=True
        )

    def table(self, name: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        lines = [header, *rows]
        widths = [max(map(len, cells)) for cells in zip(*lines, strict=True)]
        for line in lines:
            print("    " + "  ".join(map(str.ljust, line, widths)).rstrip())
        lines.insert(1, ["---"] * len(header))
        table = "".join(f"| {' | '.join(line)} |\n" for line in lines)
        self.page.write_text(splice(self.page.read_text("utf-8"), name, table), "utf-8")

    def compare(self, name: str, rows: Iterable[Sequence[str]]) -> None:
        self.table(name, COMPARED, rows)
