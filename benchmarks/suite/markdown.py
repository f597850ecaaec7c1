"""Prints tables row by row, so that a long section shows its progress."""
import textwrap


def print_text(text: str) -> None:
    print(f"\n{textwrap.fill(text, 100)}", flush=True)


def print_head(*titles: str) -> None:
    print()
    print_row(*titles)
    print("|---" * len(titles) + "|", flush=True)


def print_row(*cells: str | float) -> None:
    print(f"| {' | '.join(map(format_cell, cells))} |", flush=True)


def format_cell(cell: str | float) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, int) or cell >= 100:
        return f"{cell:,.0f}"
    return f"{cell:.1f}" if cell >= 10 else f"{cell:.2f}"
