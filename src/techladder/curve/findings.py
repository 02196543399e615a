"""What the results of the curve tools share: a table, a chart, and files."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from techladder import markup
from techladder.errors import input_error
from techladder.files.atomic import write_files
from techladder.files.paths import user_path
from techladder.files.spreadsheet import csv_bytes

if TYPE_CHECKING:
    import altair as alt
    import pandas as pd

    from techladder.present.marks import Drawing


class Finding:
    """What every result of the curve tools can do. Each also has `as_dict()`, which gives it as plain values."""

    # A subclass gives `rows`, `sentences` and `_drawing`. The libraries that draw are imported only to draw.

    def rows(self) -> list[dict[str, Any]]:
        raise NotImplementedError

    def sentences(self) -> list[str]:
        raise NotImplementedError

    def _drawing(self) -> "Drawing":
        raise NotImplementedError

    def to_frame(self) -> "pd.DataFrame":
        """The figures as a table."""
        import pandas as pd

        return pd.DataFrame(self.rows())

    def chart(self) -> "alt.TopLevelMixin":
        """The Altair chart of this result."""
        from techladder.present.altair_charts import to_altair
        from techladder.present.charts import standalone_spec

        return to_altair(standalone_spec(self._drawing()))

    def save_chart(self, file: str | Path) -> None:
        """Write the chart as PNG or SVG, by the file's ending."""
        from techladder.present.charts import standalone_spec
        from techladder.present.images import image

        path = user_path(file)
        if path.suffix.lower() not in (".png", ".svg"):
            raise input_error(str(file), "a chart's file name ends in .png or .svg.")
        write_files(path.parent, {path.name: image(standalone_spec(self._drawing()), path.suffix[1:])})

    def save(self, folder: str | Path) -> None:
        """Write report.html, and the table as table.csv."""
        from techladder.present.page import render

        drawing, (columns, cells) = self._drawing(), self._table()
        page = render(
            "analysis.html",
            {"chart": drawing},
            kicker="Experience curves",
            title=drawing.title,
            lead=" ".join(self.sentences()),
            tables={"Figures": ([c.replace("_", " ") for c in columns], [list(map(shown, row)) for row in cells])},
            notices=getattr(self, "notices", []),
        )
        write_files(user_path(folder), {"report.html": page.encode(), "table.csv": csv_bytes([columns, *cells], 8)})

    def _table(self) -> tuple[list[str], list[list[Any]]]:
        rows = self.rows()
        columns = list(dict.fromkeys(key for row in rows for key in row))
        return columns, [["" if row.get(key) is None else row[key] for key in columns] for row in rows]

    def _repr_html_(self) -> str:
        columns, cells = self._table()
        return markup.card(
            type(self).__name__,
            "Experience curves",
            markup.paragraph(" ".join(self.sentences())),
            markup.table("", [c.replace("_", " ") for c in columns], [list(map(shown, row)) for row in cells]),
            markup.notices(getattr(self, "notices", [])),
            markup.hints((".chart()", "draws it."), (".to_frame()", "gives the table as a DataFrame.")),
        )


def shown(value: Any) -> str:
    """Four significant digits, without an exponent unless the number is vast or minute. Years stay as they are."""
    if not isinstance(value, float):
        return "" if value is None else str(value)
    return f"{float(f'{value:.4g}'):,.10g}" if abs(value) < 1e10 else f"{value:.3g}"
