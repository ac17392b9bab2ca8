"""Loads Sphinx, then waits for one line of JSON arguments, so that a build starts warm."""

import functools
import gc
import importlib
import json
import sys

# A build makes millions of long-lived objects and next to no cycles worth collecting.
gc.set_threshold(200_000, 20, 100)

for name in ("sphinx.application", "sphinx.cmd.build", "myst_parser.parsers.sphinx_", "furo"):
    importlib.import_module(name)
for name in importlib.import_module("sphinx.application").builtin_extensions:
    importlib.import_module(name)

# Sphinx forgets the stems of words after each page, and a design's pages share most of theirs.
english = importlib.import_module("sphinx.search.en").SearchEnglish
english.stem = functools.cache(english.stem)

if line := sys.stdin.readline():
    from sphinx.cmd.build import main

    sys.exit(main(json.loads(line)))
