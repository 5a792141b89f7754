"""A campaign's tests, each with its own name, folder and groups. A broken one stays in the list."""

import hashlib
import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from flumeloads.pipeline.campaign.table import (
    CASE,
    CORRECTIONS,
    LABEL,
    RECORD,
    Key,
    file_names,
    find_key,
    overlaid,
    path_from,
    row_cells,
    short_name,
    table_columns,
    unknown_key,
    value_at,
)
from flumeloads.pipeline.case.corrections import usual_file_name
from flumeloads.pipeline.case.loading import build_case, read_settings
from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.formats.small_table import SmallTable, read_small_table
from flumeloads.theory.errors import InputError

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".parquet")
TABLE_ROW = "table_of_tests"
"""The step in a test's summary which says that a row of a table made its case."""
UNSET = "unset"
_BREAKER_TYPE: Key = ("waves", "breaker_type")
_RISE_TIME: Key = ("analysis", "rise_time")
_PLAIN_FOLDER = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)(\.|$))[a-z0-9]([a-z0-9_.-]{0,58}[a-z0-9_])?", re.I | re.A)


@dataclass(frozen=True)
class ListedTest:
    name: str
    source: str
    """The case file, or the table and its line."""
    case: Case | None = None
    cause: str | None = None
    """Why there is no case."""
    labels: dict[str, str] = field(default_factory=dict)
    folder: str = ""
    log: Log = field(default_factory=Log)
    """What its run cannot know of the table, and starts with."""


def list_tests(
    cases: Sequence[Path | Mapping[str, Any]], table: Path | SmallTable | None, group_names: Collection[str], log: Log
) -> list[ListedTest]:
    """From case files, folders of them or their settings; or from a table, with at most one of those as its base."""
    paths = [case for case in cases if isinstance(case, Path)]
    tables = [path for path in paths if path.suffix.lower() in TABLE_SUFFIXES] + ([table] if table else [])
    files = _case_files([path for path in paths if path not in tables], log)
    given = [(Path(f"case-{number}"), dict(case)) for number, case in enumerate(cases, 1) if not isinstance(case, Path)]
    sources = [*((path, None) for path in files), *given]
    if len(tables) > 1 or (tables and len(sources) > 1):
        raise InputError("Give either case files, or one base case and one table of tests.")
    if not tables and not given and not any(path.exists() for path in files):
        missing = f"{files[0]}: there is no such file. " if files else ""
        raise InputError(f"{missing}Give the tests' case files, or one base case and a table of tests.")
    if tables:
        rows = read_small_table(tables[0]) if isinstance(tables[0], Path) else tables[0]
        base, shared = sources[0] if sources else (rows.path, {})
        tests = list(_from_table(rows, base, read_settings(base) if shared is None else shared, group_names))
    else:
        tests = [_from_case(*source) for source in sources]
    return _with_folders(_with_own_names(tests, log))


def _case_files(paths: list[Path], log: Log) -> list[Path]:
    files: dict[Path, Path] = {}
    for path in paths:
        for file in sorted(path.glob("*.toml")) if path.is_dir() else [path]:
            if file.resolve() in files:
                log.warn("tests_repeated", f"{file} is listed more than once, and counts as one test.")
            files.setdefault(file.resolve(), file)
    return list(files.values())


def _from_case(path: Path, settings: dict[str, Any] | None) -> ListedTest:
    try:
        case = build_case(settings := read_settings(path) if settings is None else settings, path)
    except (InputError, OSError) as error:
        return ListedTest(str((settings or {}).get("name") or path.stem), str(path), cause=str(error))
    return ListedTest(case.name, str(path), case)


def _from_table(table: SmallTable, base: Path, shared: dict[str, Any], groups: Collection[str]) -> list[ListedTest]:
    columns, tests = table_columns(table, groups), []
    if not table.rows:
        raise InputError(f"{table.path}: the table has names but no rows. Give it a row for each test.")
    if base == table.path and not columns.keys() & {CASE, RECORD}:
        raise InputError(f"{table.path}: the table needs a base case beside it, or a column 'case' of case files.")
    corrected: dict[Path, list[ListedTest]] = defaultdict(list)
    for row, line in enumerate(table.lines):
        cells, source = row_cells(table, columns, row), f"{table.path}, line {line}"
        labels = {key[1]: cells.get(key, "") for key in columns if key[0] == LABEL}
        own = Path(path_from(table, cells[CASE])) if CASE in cells else base
        name = cells.get(("name",)) or _stem(cells.get(CASE) or cells.get(RECORD, ""), table) or f"{own.stem}-{row + 1}"
        try:
            settings = overlaid(read_settings(own) if CASE in cells else shared, cells, table, columns)
            name = str(value_at(settings, ("name",)) or name) if CASE in cells else name
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", ".*is not applied")  # That advice is for a case of one test.
                case = build_case(settings | {"name": name}, own)
        except (InputError, OSError) as error:
            tests.append(ListedTest(name, source, cause=f"{source}: {error}", labels=labels))
            continue
        tests.append(test := ListedTest(name, source, case, labels=labels))
        _note_table(test, table.path, CORRECTIONS in cells, case.corrections is None)
        if case.corrections:
            corrected[case.corrections].append(test)
        if case.exclude or case.include or case.correct:
            corrected[own].append(test)
    _warn_of_shared_corrections(corrected)
    return tests


def _stem(cell: str, table: SmallTable) -> str:
    first, *others = file_names(cell, table) if cell else [""]
    return "" if others else Path(first.removesuffix(".gz")).stem


def _note_table(test: ListedTest, table: Path, own_file: bool, no_file: bool) -> None:
    test.log.step(TABLE_ROW, f"The case is a row of {table.name}.", table=table.name, own_corrections=own_file)
    if no_file and (found := table.with_name(usual_file_name(test.name))).is_file():
        note = f"{found.name} lies beside {table.name}, but is not applied."
        warnings.warn(f"{note} To apply it, write its name in the column `corrections` of {test.name}.", stacklevel=2)


def _warn_of_shared_corrections(corrected: dict[Path, list[ListedTest]]) -> None:
    """A correction names a time in one record. In any other it hits whichever event lies there."""
    for origin, tests in corrected.items():
        for test in tests if len(tests) > 1 else ():
            test.log.warn(
                "corrections_shared",
                f"The corrections in {origin.name} are applied to several tests, though a correction belongs to one "
                "record. Take them out of the base case, and give each test its own file in the column `corrections`.",
            )


def _with_own_names(tests: list[ListedTest], log: Log) -> list[ListedTest]:
    """Tests that share a name get their case file's name added, and failing that a number."""
    counts, taken, named = Counter(test.name for test in tests), {test.name for test in tests}, []
    for test in tests:
        if counts[test.name] > 1:
            log.warn(
                "tests_repeated",
                f"{counts[test.name]} tests are named '{test.name}', so each has its file or a number added.",
            )
            stems = [Path(other.source).stem for other in tests if other.name == test.name]
            marks = [Path(test.source).stem] if len(set(stems)) == len(stems) else []
            options = (f"{test.name} ({mark})" for mark in (*marks, *range(1, 2 * len(tests) + 1)))
            test = replace(test, name=next(name for name in options if name not in taken))
            taken.add(test.name)
        named.append(test)
    return named


def _with_folders(tests: list[ListedTest]) -> list[ListedTest]:
    """The name itself where every file system can take it, else its plain letters and a checksum."""
    counts = Counter(test.name.lower() for test in tests)

    def folder(name: str) -> str:
        if _PLAIN_FOLDER.fullmatch(name) and counts[name.lower()] == 1:
            return name
        letters = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")[:40] or "test"
        return f"{letters}+{hashlib.sha256(name.encode(errors='replace')).hexdigest()[:10]}"

    return [replace(test, folder=folder(test.name)) for test in tests]


def split_names(grouping: str) -> list[str]:
    """The keys of one `--group-by`, which commas part."""
    return [name.strip() for name in grouping.split(",")]


def choose_groupings(asked: Sequence[str], tests: list[ListedTest]) -> dict[str, list[Key]]:
    """Each grouping's keys by its name: those asked for, breaker types if given, and rise times if they differ."""
    groupings = [[_key(name, tests) for name in split_names(grouping)] for grouping in asked]
    cases = [test.case for test in tests if test.case]
    if any(case.waves.breaker_type for case in cases):
        groupings.append([_BREAKER_TYPE])
    if len({case.analysis.rise_time for case in cases}) > 1:
        groupings.append([_RISE_TIME])
    return {",".join(map(short_name, keys)): keys for keys in groupings}


def _key(name: str, tests: list[ListedTest]) -> Key:
    key = find_key(name) or (LABEL, name)
    if key[0] == LABEL and not any(key[1] in test.labels for test in tests):
        raise InputError(f"--group-by: {unknown_key(name)}")
    return key


def group_of(test: ListedTest, keys: list[Key], depth_m: float | None) -> str:
    """`depth_m` is the depth that the run took, which a SWASH record gives in place of the case."""
    settings: dict[str, Any] = {**(test.case.model_dump(mode="json") if test.case else {}), LABEL: test.labels}
    if depth_m is not None:
        settings["water"]["depth_m"] = depth_m
    return ",".join(_text(value_at(settings, key)) for key in keys)


def _text(value: Any) -> str:
    if value is None or value == "":
        return UNSET
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.10g}" if isinstance(value, float) else str(value)
