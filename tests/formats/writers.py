"""The usual ways in which pandas, R, NumPy, SciPy, networkx and dimod write tables.

R's are imitated. Each writer takes a DataFrame and gives text.
"""

import io

import numpy as np
import pandas as pd


def _r(frame, separator, corner, point="."):
    def cell(value):
        return f'"{value}"' if isinstance(value, str) else f"{value:.15g}".replace(".", point)

    names = [title if isinstance(title, str) else f"V{title + 1}" for title in frame.columns]
    numbered = isinstance(frame.index, pd.RangeIndex)
    lines = [[""] * corner + names]
    for label, *values in frame.itertuples():
        lines.append([str(label + 1 if numbered else label), *values])
    return "".join(separator.join(map(cell, line)) + "\n" for line in lines)


def _read_back(frame):
    return pd.read_csv(io.StringIO(frame.to_csv()))


def _savetxt(frame, header=None, **options):
    if any(dtype.kind not in "if" for dtype in frame.dtypes):
        return None
    file = io.StringIO()
    np.savetxt(
        file, frame, header=header.join(map(str, frame.columns)) if header else "", **options
    )
    return file.getvalue()


TABLE_WRITERS = {
    "to_csv": lambda frame: frame.to_csv(),
    "no index": lambda frame: frame.to_csv(index=False),
    "no header": lambda frame: frame.to_csv(header=False),
    "bare": lambda frame: frame.to_csv(index=False, header=False),
    "bare spaces": lambda frame: frame.to_csv(index=False, header=False, sep=" "),
    "tabs": lambda frame: frame.to_csv(sep="\t"),
    "tabs, no index": lambda frame: frame.to_csv(sep="\t", index=False),
    "spaces": lambda frame: frame.to_csv(sep=" "),
    "German": lambda frame: frame.to_csv(sep=";", decimal=","),
    "quoted": lambda frame: frame.to_csv(quoting=1),
    "saved twice": lambda frame: _read_back(frame).to_csv(),
    "read back": lambda frame: _read_back(frame).to_csv(index=False),
    "reset_index": lambda frame: frame.reset_index().to_csv(index=False),
    "write.csv": lambda frame: _r(frame, ",", True),
    "write.csv2": lambda frame: _r(frame, ";", True, ","),
    "write.table": lambda frame: _r(frame, " ", False),
    "write.table with tabs": lambda frame: _r(frame, "\t", False),
    "savetxt": lambda frame: _savetxt(frame),
    "savetxt with commas": lambda frame: _savetxt(frame, delimiter=",", fmt="%.17g"),
    "savetxt with header": lambda frame: _savetxt(frame, " "),
    "savetxt with CSV header": lambda frame: _savetxt(frame, ",", delimiter=","),
}
HEADLESS = {"no header", "bare", "bare spaces", "savetxt", "savetxt with commas"}
"""These lose the titles, and with them any meaning or order that the titles gave."""
