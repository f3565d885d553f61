"""How large a file may be. Each limit is checked before the work that it bounds."""

from wigglewell.errors import WigglewellError

LARGEST_MB = 200  # of a file, and of its content once it is unpacked
MOST_COLUMNS = 2_000
MOST_ROWS = 2_000_000
OTHER_LINES = 5_000  # that a file may have besides its data


def check_size(size: int, what: str = "it") -> None:
    if size > 1e6 * LARGEST_MB:
        raise WigglewellError(
            f"{what} holds {size / 1e6:.0f} MB, and the limit is {LARGEST_MB} MB. Keep only the rows that you need"
        )


def check_shape(rows: int, columns: int, most_rows: int) -> None:
    if rows > most_rows:
        raise WigglewellError(f"it holds too many rows: the limit is {most_rows}. Keep a part, or every n-th point")
    if columns > MOST_COLUMNS:
        raise WigglewellError(f"it holds {columns} columns, and the limit is {MOST_COLUMNS}. Keep those that you need")
