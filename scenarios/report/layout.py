"""The parts that a page is made of, and the template that turns them into one offline file."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Self

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from scenarios.report.drawing.sheet import NARROW, WIDE, Drawing, Responsive
from scenarios.report.drawing.svg import to_svg

MAX_BYTES = 5_000_000
"""A page that would be larger leaves out the figures for phones, which are half of it."""


@dataclass(frozen=True)
class Tile:
    """One KPI, in large type."""

    label: str
    value: str
    unit: str = ""
    remark: str = ""
    is_bad: bool = False


@dataclass(frozen=True)
class Tiles:
    """A row of KPIs."""

    tiles: Sequence[Tile]


@dataclass(frozen=True)
class Facts:
    """A definition list: pairs of a short heading and its text."""

    facts: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Table:
    """Cells of text. The first `text_columns` are aligned left, and the rest right."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1


@dataclass(frozen=True)
class Picture:
    """A figure as images inside the page, for a laptop and perhaps for a phone."""

    description: str
    wide: str
    narrow: str | None

    @classmethod
    def of(cls, figure: Responsive | Drawing, description: str) -> Self:
        """Draw a figure. One that is laid out already keeps its size, and scrolls on a phone."""
        if isinstance(figure, Drawing):
            return cls(description, _embedded(figure), None)
        return cls(description, _embedded(figure.fit(WIDE)), _embedded(figure.fit(NARROW)))


@dataclass(frozen=True)
class Section:
    """A heading and its content. A string is a paragraph."""

    title: str
    parts: Sequence["Part"]
    is_folded: bool = False


Part = str | Tiles | Facts | Table | Picture | Section


def render_page(title: str, subtitle: str, parts: Sequence[Part]) -> str:
    """Make a page. All text is escaped, and the page runs no script and fetches nothing."""
    render = partial(template("page.html").render, title=title, subtitle=subtitle, parts=parts)
    page = render(for_phones=True)
    return page if len(page.encode(errors="replace")) < MAX_BYTES else render(for_phones=False)


def template(name: str) -> Template:
    """Load a template that escapes all that is put into it."""
    templates = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["kind"] = lambda part: type(part).__name__
    return templates.get_template(name)


def is_page(path: Path) -> bool:
    """Whether a file was made from one of the templates."""
    with path.open("rb") as file:
        return b'<meta name="generator" content="Offloop">' in file.read(1000)


def _embedded(figure: Drawing) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(to_svg(figure).encode()).decode()
