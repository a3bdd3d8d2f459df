"""--help, laid out as a manual page is. Typer's own tables break long names in mid-word."""

import sys
from typing import Any

from typer.core import TyperCommand, TyperGroup

from keycomp.cli.wrapping import PROSE_WIDTH, terminal_width, wrapped

Entry = tuple[str, str]
"""What is typed, and what it does."""

_PLACEHOLDERS = {"float": "NUMBER", "int": "NUMBER", "path": "FILE", "choice": "CHOICE"}
_TERMS_WIDTH = 24


class Command(TyperCommand):
    def get_help(self, ctx: Any) -> str:
        arguments = [each for each in self.params if each.param_type_name == "argument"]
        usage = " ".join([ctx.command_path, "[OPTIONS]", *map(_argument_name, arguments)])
        sections: dict[str, list[Entry]] = {
            "Arguments": [(_argument_name(each), vars(each)["help"]) for each in arguments]
        }
        return _page(usage, self.help, sections | _options(self.get_params(ctx)))


class Commands(TyperGroup):
    def get_help(self, ctx: Any) -> str:
        commands = [(name, command.help or "") for name, command in self.commands.items()]
        sections = {"Commands": commands} | _options(self.get_params(ctx))
        return _page(f"{ctx.command_path} [OPTIONS] COMMAND", self.help, sections)


def _argument_name(argument: Any) -> str:
    name = argument.name.upper() + ("..." if argument.nargs == -1 else "")
    return str(name if argument.required else f"[{name}]")


def _options(parameters: list[Any]) -> dict[str, list[Entry]]:
    sections: dict[str, list[Entry]] = {"Options": []}
    for option in (each for each in parameters if each.param_type_name == "option"):
        term = ", ".join([*sorted(option.opts, key=len), *option.secondary_opts])
        words = option.help or ""
        if not option.is_flag:
            term += f" {_PLACEHOLDERS.get(option.type.name.split()[0], 'TEXT')}"
            if choices := getattr(option.type, "choices", None):
                words += f" One of: {', '.join(choices)}."
            if option.default is not None:
                words += f" The default is {option.default}."
        section = getattr(option, "rich_help_panel", None) or "Options"
        sections.setdefault(section, []).append((term, words))
    return sections


def _page(usage: str, purpose: str | None, sections: dict[str, list[Entry]]) -> str:
    width = terminal_width(sys.stdout) or PROSE_WIDTH
    parts = [wrapped(usage, width, "Usage: ", "  "), wrapped(purpose or "", width)]
    for title, entries in sections.items():
        if entries:
            column = min(max(len(term) for term, _ in entries) + 4, _TERMS_WIDTH, width // 3)
            parts.append("\n".join([f"{title}:", *(_entry(e, column, width) for e in entries)]))
    return "\n\n".join(parts)


def _entry(entry: Entry, column: int, width: int) -> str:
    """The words start at `column`: beside the term if there is room, and else below it."""
    term, words = entry
    start, indent = f"  {term}  ", " " * column
    if len(start) <= column:
        return wrapped(words, width, start.ljust(column), indent)
    return f"{start.rstrip()}\n{wrapped(words, width, indent, indent)}"
