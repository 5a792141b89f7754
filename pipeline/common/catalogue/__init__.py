"""The one description of every result file, column and key, which the TOML files here hold.

A *place* is a path that starts with the command, such as `run/events.csv` or `run/summary.json/waves`; lists are
passed through. A `[[part]]` describes the names at one place. Several names may share a description, a name may reach
deeper with `/`, and `<word>` stands for any name.

A description is the meaning alone, for a number, or a table with the fields of `Description`. The ending of a name is
its unit, and the unit gives its powers in Froude's law. A table that is built from rows has its columns in this order.
"""
