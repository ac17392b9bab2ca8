# Written by pccx. Change the site through pccx.toml; its settings arrive here as data.
import html
import importlib
import json
import sys
from pathlib import Path

here = Path(__file__).parent
sys.path.insert(0, str(here / "_ext"))

# Imported here so that it leaves no __pycache__ among the sources.
writes_no_bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True
importlib.import_module("pccx_site")
sys.dont_write_bytecode = writes_no_bytecode

site = json.loads((here / "site.json").read_text(encoding="utf-8"))

# The theme prints the title without escaping it.
project = html_title = html.escape(site["title"])
language = site["language"]
include_patterns = [f"{page}.md" for page in site["pages"]]

extensions = ["myst_parser", "pccx_site"]
smartquotes = False
highlight_language = "none"
suppress_warnings = ["misc.highlighting_failure"]

html_theme = "furo"
html_theme_options: dict[str, list[str]] = {"top_of_page_buttons": []}
templates_path = ["_templates"]
html_static_path = ["_static"]
html_extra_path = ["_extra"]
html_css_files = ["pccx.css"]
html_sidebars = {
    "**": [
        "sidebar/brand.html",
        "sidebar/languages.html",
        "sidebar/search.html",
        "sidebar/scroll-start.html",
        "sidebar/navigation.html",
        "sidebar/scroll-end.html",
    ]
}
html_copy_source = False
html_show_copyright = False
html_use_index = False
# Summaries are fetched page by page, which a browser refuses under file://.
html_show_search_summary = False

pccx_navigation = site["navigation"]
pccx_languages = site["languages"]
pccx_words = site["words"]
