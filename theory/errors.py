class InputError(ValueError):
    """Impossible input, as a kind of `ValueError`.

    The message names the place, such as the parameter and the case, then the cause and the remedy. The command line
    prints it and exits with status 2.
    """


class ParameterError(InputError):
    """An impossible value of one parameter, kept in parts so that a caller can name its own option or cell."""

    def __init__(self, name: str, problem: str, index: tuple[int, ...] = ()) -> None:
        super().__init__(name, problem, index)
        self.name, self.problem, self.index = name, problem, index

    def __str__(self) -> str:
        return f"{self.name}{list(self.index) if self.index else ''} {self.problem}"
