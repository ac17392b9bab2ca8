"""Gives a pccx site a sidebar that stays small, and a search that knows signal names."""

import json
from collections.abc import Callable, Iterator
from html import escape
from pathlib import Path
from typing import Any, TypedDict

from sphinx.application import Sphinx
from sphinx.domains import Domain, ObjType

# Up to this many pages, the sidebar lists them all; past it, only those of the open group.
FULL_SIDEBAR_PAGES = 160


class Entry(TypedDict):
    title: str
    page: str
    anchor: str
    children: list["Entry"]


class Section(TypedDict):
    caption: str
    entries: list[Entry]


class DesignDomain(Domain):
    """Puts modules, ports, parameters and states in the search index, each with its anchor."""

    name = "pccx"
    label = "pccx"

    def get_objects(self) -> Iterator[tuple[str, str, str, str, str, int]]:
        symbols = json.loads(Path(self.env.srcdir, "symbols.json").read_text(encoding="utf-8"))
        for name, kind, page, anchor in symbols:
            self.object_types.setdefault(kind, ObjType(kind))
            # A whole page ranks above the things on it.
            yield name, name, kind, page, anchor, 1 if anchor else 0

    def get_type_name(self, type: ObjType, primary: bool = False) -> str:
        return str(type.lname)

    def merge_domaindata(self, docnames: Any, otherdata: dict[str, Any]) -> None:
        """Nothing is gathered while reading, so parallel readers have nothing to merge."""

    def resolve_any_xref(self, *arguments: Any, **options: Any) -> list[Any]:
        return []


def render_entry(
    entry: Entry, number: int, current: str, link: Callable[[str], str], list_all: bool
) -> str:
    def item(of: Entry, level: int, classes: str = "", inside: str = "") -> str:
        if of["page"] == current and not of["anchor"]:
            classes += " current current-page"
        address = link(of["page"])
        if of["anchor"]:
            # Sphinx gives a bare "#" as the address of the current page.
            address = f"{address.removesuffix('#')}#{of['anchor']}"
        title = escape(of["title"]).replace("_", "_<wbr>").replace("/", "/<wbr>")
        anchor = f'<a class="reference internal" href="{escape(address)}">{title}</a>'
        return f'<li class="toctree-l{level}{classes}">{anchor}{inside}</li>'

    is_open = any(child["page"] == current for child in entry["children"])
    if not entry["children"] or not (is_open or list_all):
        return item(entry, 1)
    toggle = (
        f'<input class="toctree-checkbox" id="group-{number}" type="checkbox" role="switch"'
        f' aria-label="{escape(entry["title"])}"{" checked" if is_open else ""}>'
        f'<label for="group-{number}"><span class="icon"><svg><use href="#svg-arrow-right"></use>'
        "</svg></span></label>"
    )
    children = "".join(item(child, 2) for child in entry["children"])
    classes = " has-children current" if is_open else " has-children"
    return item(entry, 1, classes, f"{toggle}<ul>{children}</ul>")


def render_navigation(sections: list[Section], current: str, link: Callable[[str], str]) -> str:
    entries = [entry for section in sections for entry in section["entries"]]
    list_all = sum(len(entry["children"]) for entry in entries) <= FULL_SIDEBAR_PAGES
    numbers = iter(range(len(entries)))
    parts = []
    for section in sections:
        if section["caption"]:
            caption = f'<span class="caption-text">{escape(section["caption"])}</span>'
            parts.append(f'<p class="caption" role="heading" aria-level="2">{caption}</p>')
        items = (
            render_entry(e, next(numbers), current, link, list_all) for e in section["entries"]
        )
        parts.append(f"<ul>{''.join(items)}</ul>")
    return "".join(parts)


def drop_toctree(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """The theme would resolve the whole toctree for every page, which takes quadratic time."""
    context.pop("toctree", None)


def fill_page(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    words: dict[str, str] = app.config.pccx_words
    context["furo_navigation_tree"] = render_navigation(
        app.config.pccx_navigation, page, context["pathto"]
    )
    context["pccx_languages"] = app.config.pccx_languages
    # The theme has no translations of its own.
    context["_"] = context["gettext"] = lambda message: words.get(message, message)


def defuse_titles(app: Sphinx) -> list[Any]:
    """Sphinx's search page writes section titles into the document as HTML."""
    indexer = getattr(app.builder, "indexer", None)
    for titles in indexer._all_titles.values() if indexer else ():
        titles[:] = [(title.replace("<", "\u2039"), anchor) for title, anchor in titles]
    return []


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_config_value("pccx_navigation", [], "html")
    app.add_config_value("pccx_languages", [], "html")
    app.add_config_value("pccx_words", {}, "html")
    app.add_domain(DesignDomain)
    app.connect("html-page-context", drop_toctree, priority=400)
    app.connect("html-page-context", fill_page, priority=600)
    app.connect("html-collect-pages", defuse_titles)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
