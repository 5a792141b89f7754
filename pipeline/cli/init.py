import math
import re
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from flumeloads.pipeline.common.log import Log
from flumeloads.theory.errors import InputError

if TYPE_CHECKING:
    from flumeloads.pipeline.records.new_case.channel_rows import ChannelRow
    from flumeloads.pipeline.records.new_case.inventory import Inventory

_MOST_CHANNELS = 64


@click.command("init")
@click.argument("records", metavar="RECORD...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    help="The case file to write. Default: the record's name with .toml, in the present folder.",
)
@click.option("--sample-rate-hz", type=float, help="The sampling rate of a record that holds no time.")
@click.option("--depth-m", type=click.FloatRange(0, 11_000), help="The still-water depth at the structure's foot.")
@click.option("--still-water-z-m", type=float, help="Still water's height on a solver's vertical axis.")
@click.option(
    "--heights-m",
    "--heights",
    metavar="Z,Z,...",
    help="The pressure sensors' heights above still water, in the file's order. A - leaves one out.",
)
@click.option(
    "--channels-table",
    type=click.Path(path_type=Path, dir_okay=False),
    help="Keep the channels in this spreadsheet. If it does not exist, it is written as CSV.",
)
def command(
    records: tuple[Path, ...],
    output: Path | None,
    sample_rate_hz: float | None,
    depth_m: float | None,
    still_water_z_m: float | None,
    heights_m: str | None,
    channels_table: Path | None,
) -> None:
    """Say what is in a record, and draft the case file.

    RECORD is a file, several that were recorded together, a solver's case folder, or a SWASH deck.
    """
    from flumeloads.pipeline.output.channel_sheet import draw_channel_sheet
    from flumeloads.pipeline.records.new_case.channel_rows import TO_FILL, channel_rows, guess_channels
    from flumeloads.pipeline.records.new_case.draft import Given, check_is_new, write_draft
    from flumeloads.pipeline.records.new_case.inventory import take_inventory

    log, heights, first = Log(), _heights(heights_m), records[0]
    name = first.resolve().name if first.is_dir() else Path(first.name.removesuffix(".gz")).stem
    check_is_new(output := output or Path(f"{name}.toml"))
    has_table = _has_table(channels_table, output, bool(heights))
    inventory = take_inventory(list(records), sample_rate_hz, log)
    if inventory.record.swash and (heights or channels_table or depth_m is not None):
        raise InputError("SWASH's output gives its own channels, heights and depth. Leave those options out.")
    guesses, told = guess_channels(inventory)
    rows = channel_rows(inventory, guesses, heights)
    _print_inventory(inventory, rows, guessed=not has_table)
    for note in (step["note"] for step in log.steps if step["step"] in ("deck", "files")):
        click.echo(note)
    for warning in [*log.warnings, *([] if has_table or inventory.record.swash else told)]:
        click.echo(f"Warning: {warning}", err=True)
    open_lines = write_draft(inventory, rows, Given(depth_m, still_water_z_m, channels_table), output)
    written = [output, *([channels_table] if channels_table and not has_table else [])]
    if not (sheet := output.with_name(f"{output.stem}_channels.png")).exists():
        draw_channel_sheet(inventory, rows, sheet)
        written.append(sheet)
    todo = f"Complete the {len(open_lines)} line(s) marked {TO_FILL}" if open_lines else "Check the case"
    click.echo(f"\nWrote {', '.join(map(str, written))}.\n{todo}, then: flumeloads run {shlex.quote(str(output))}")


def _heights(text: str | None) -> list[float | None]:
    cells = re.split(r"\s*,\s*|\s+", text.strip()) if text else []
    if wrong := [cell for cell in cells if not re.fullmatch(r"-|[-+]?(\d+\.?\d*|\.\d+)(e-?\d+)?", cell)]:
        raise InputError(f"--heights-m: '{wrong[0]}' is no number. Write metres with commas between: -0.1,0,0.05")
    if any(re.fullmatch(r"0\d+", cell) for cell in cells):
        raise InputError("--heights-m: commas separate the heights, so write decimals with a point: -0.1,0,0.05")
    return [None if cell == "-" else float(cell) for cell in cells]


def _has_table(table: Path | None, case: Path, with_heights: bool) -> bool:
    if table is None:
        return False
    if table.exists() and with_heights:
        raise InputError(f"{table}: this table exists, and is never changed. Put the heights in it.")
    if not table.exists() and (table.suffix.lower() != ".csv" or table.resolve() == case.resolve()):
        raise InputError(f"{table}: there is no such file. To have it written, give it a name that ends in .csv.")
    return table.exists()


def _print_inventory(inventory: "Inventory", channels: Sequence["ChannelRow"], guessed: bool) -> None:
    record = inventory.record
    click.echo(f"Format:   {record.format}\nSamples:  {record.sample_count:,}")
    if inventory.timed:
        click.echo(f"Rate:     {1 / record.step_s:.7g} Hz{'' if record.even else ' (the median; steps are uneven)'}")
        click.echo(
            f"Duration: {record.end_s - record.start_s:.7g} s, from {record.start_s:.7g} to {record.end_s:.7g} s"
        )
    else:
        click.echo("Rate:     unknown, since the file holds no time")
    rows = [("Channel", "Unit", "Least", "Greatest", "Taken as" * (guessed := guessed and not record.swash))]
    for item, own in zip(inventory.items[:_MOST_CHANNELS], channels, strict=False):
        low, high = (f"{value:.5g}" if math.isfinite(value) else "missing" for value in (item.low, item.high))
        taken = (own.taken or f"left out: {own.left_out}") * guessed
        rows.append(("".join(filter(str.isprintable, item.channel.name)), item.unit or "?", low, high, taken))
    width = max(len(row[0]) for row in rows)
    lines = (
        f"{name:<{width}}  {unit:<8}{low:>12}{high:>12}  {taken}".rstrip() for name, unit, low, high, taken in rows
    )
    click.echo("\n" + "\n".join(lines))
    if (more := len(inventory.items) - _MOST_CHANNELS) > 0:
        click.echo(f"and {more:,} more")
