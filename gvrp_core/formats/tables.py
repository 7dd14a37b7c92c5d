"""Tables as CSV, LaTeX or plain text. Whatever a cell says, it stays text."""

import pandas as pd

from gvrp_core.errors import printable

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[*"}  # Would be read as part of `\\`.
    | {character: f"${character}$" for character in "<>|"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"α": r"$\alpha$", "±": r"$\pm$", "−": "$-$", "×": r"$\times$"}
)


def as_text_cell(value: object) -> object:
    """A leading apostrophe keeps a spreadsheet from running the cell as a formula."""
    return f"'{value}" if isinstance(value, str) and value.startswith(FORMULA_STARTS) else value


def format_csv(table: pd.DataFrame) -> str:
    safe = table.copy()
    for column in table.select_dtypes(exclude=["number", "bool"]):
        safe[column] = table[column].map(as_text_cell)
    return safe.to_csv(index=False, float_format="%.10g", lineterminator="\n")


def format_latex(table: pd.DataFrame) -> str:
    """Needs the booktabs package."""
    numeric = table.select_dtypes("number").columns
    alignment = "".join("r" if column in numeric else "l" for column in table)
    head, *rows = (
        " & ".join(cell.translate(_LATEX) for cell in row) + r" \\" for row in _cells(table)
    )
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", head, r"\midrule", *rows]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])


def format_columns(table: pd.DataFrame) -> str:
    rows, numeric = _cells(table), table.select_dtypes("number").columns
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    sides = [">" if column in numeric else "<" for column in table]
    return "".join(
        "  ".join(f"{c:{s}{w}}" for c, s, w in zip(row, sides, widths, strict=True)).rstrip() + "\n"
        for row in rows
    )


def _cells(table: pd.DataFrame) -> list[list[str]]:
    head = [str(column).replace("_", " ") for column in table]
    columns = [_column_cells(table[column]) for column in table]
    return [head, *map(list, zip(*columns, strict=True))]


def _column_cells(column: "pd.Series[float]") -> list[str]:
    if column.dtype.kind != "f":
        return ["" if pd.isna(value) else printable(str(value)) for value in column]
    whole = bool((column.dropna() % 1 == 0).all())
    style = ".0f" if whole else ".4f" if column.name in ("p", "seconds") else ".2f"
    return ["" if pd.isna(value) else f"{value:{style}}" for value in column]


TABLE_FORMATS = {"text": format_columns, "csv": format_csv, "latex": format_latex}
