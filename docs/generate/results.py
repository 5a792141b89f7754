"""`results.md`."""

from collections.abc import Iterator

from flumeloads.pipeline.common.catalogue import Description, Part, read_chapters
from flumeloads.theory.glossary import split_unit
from flumeloads.theory.scaling import FROUDE_POWERS
from generate.markup import joined, prose, table

_INTRODUCTION = """
# Results

*This page is generated from `pipeline/common/catalogue/` by `make docs`. Do not edit it.*

Look up any result file, column, flag or key here.

- Everything is SI, and a name that holds a quantity ends in its unit. z points up from still water.
- The names are given for a load per metre of wall. A load on a whole pile or caisson ends in `_n`, `_nm` and `_ns`, in
  place of `_n_per_m`, `_nm_per_m` and `_ns_per_m`.
- The number after a column's unit is its power in Froude's law: at 1:N, a force in N/m (2) grows by N².
- What cannot be known is empty, never zero.
- Text that a spreadsheet would run as a formula gets a leading apostrophe.
- `a.b` below is the key `b` within `a`, or within each entry if `a` is a list. `<name>` stands for any name.

## The result folder

A command fills its folder completely or leaves it as it was. While it works, it keeps its new files and its scratch
copy of the samples in a hidden folder beside that one. `.flumeloads.json` in the folder lists the files that flumeloads
wrote, with their SHA-256 checksums. These rules hold for `run`, `campaign`, `compare`, `design` and `demo`:

- **A file that you added** is never replaced or removed. A run that would overwrite it is refused, even with `--force`.
- **A result file that you edited** stops a run that would replace or remove it. Rename the file to keep it, or give
  `--force` to discard your changes.
- **A folder of format 1**, from an earlier release, has no checksums. The run goes ahead, and keeps all the old results
  except `record.parquet` in `earlier-results/`. They stay unchanged, and so keep their absolute paths.
- **A second run** is refused while another writes to the folder. On a network disk without locks this is not noticed.
- **A full disk** stops the run with status 2, and the earlier results stay.
- **A run that is killed** leaves every file whole. A kill during the last moves leaves `.flumeloads-journal.json`, and
  the folder may mix old and new files until `load_results`, `compare` or the next run puts the old ones back. A power
  cut is not covered.

Stored paths start at the result folder, so you can move it together with its inputs. They name the folders on the way
to each input, so keep the two close if you share results. An input on another Windows drive is stored by its name.

Case files, stored records, results and calibrations each carry a `format_version`, and open in every later release.
"""


def page() -> str:
    blocks = [_INTRODUCTION]
    for chapter in read_chapters():
        blocks += [f"## {chapter.title}", prose(chapter.text)]
        blocks += [block for part in chapter.parts for block in _blocks(part)]
    return joined(*blocks)


def _blocks(part: Part) -> Iterator[str]:
    if part.title:
        yield f"### {part.title}"
    yield prose(part.text)
    rows = [
        (
            ", ".join(f"`{name.replace('/', '.')}`" for name in names.split(", ")),
            _holds(names, described),
            described.meaning,
        )
        for names, described in part.names.items()
    ]
    what = _what_stands_at(part.at)
    if what.startswith("column"):
        yield table((what, "holds", "meaning"), rows)
    else:
        yield table((what, "meaning"), [row[::2] for row in rows])


def _holds(names: str, described: Description) -> str:
    """A column's type, or its unit with the power of the length ratio N in Froude's law."""
    if described.type != "number":
        return described.type
    if described.unit_from:
        return f"the unit of its `{described.unit_from}`"
    units = dict.fromkeys(split_unit(name)[1] for name in names.split(", "))
    return ", ".join(f"{unit} ({power:g})" if (power := FROUDE_POWERS[unit][0]) else unit or "number" for unit in units)


def _what_stands_at(place: str) -> str:
    match place.split("/"):
        case ["flag"]:
            return "flag"
        case ["spread" | "estimate" | "fit", *_]:
            return "key"
        case [_]:
            return "file"
        case [_, file] if not file.endswith(".json"):
            return f"column of `{file}`"
        case [_, file]:
            return f"key of `{file}`"
        case [_, file, *keys]:
            return f"key of `{'.'.join(keys)}` in `{file}`"
    raise ValueError(place)
