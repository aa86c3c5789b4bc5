"""Groups of flags that several commands share, which Typer has no word for."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, get_args


@dataclass(frozen=True)
class Group:
    """In `Annotated[T, Group(build)]`, stands for the flags of `build`, which turns them into a T."""

    build: Callable[..., Any]
    without: tuple[str, ...] = ()


def expand_groups(command: Callable[..., Any]) -> Callable[..., Any]:
    """The command with each Group parameter replaced by that group's flags."""
    flags: list[inspect.Parameter] = []
    groups: dict[str, tuple[Callable[..., Any], list[str]]] = {}
    for parameter in inspect.signature(command).parameters.values():
        group = next((mark for mark in get_args(parameter.annotation) if isinstance(mark, Group)), None)
        if group is None:
            flags.append(parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY))
            continue
        build = expand_groups(group.build)
        own = [
            flag for flag in inspect.signature(build).parameters.values() if flag.name not in group.without
        ]
        groups[parameter.name] = build, [flag.name for flag in own]
        flags += own

    @wraps(command)
    def expanded(**values: Any) -> Any:
        for name, (build, names) in groups.items():
            given = {flag: values.pop(flag) for flag in names if flag in values}
            values[name] = build(**given)
        return command(**values)

    expanded.__signature__ = inspect.Signature(flags)  # type: ignore[attr-defined]
    expanded.__annotations__ = {flag.name: flag.annotation for flag in flags}
    return expanded
