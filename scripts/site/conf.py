"""Sphinx's configuration; `make docs` uses it. The site needs no network to build or to read."""

import sys
from pathlib import Path

import techladder

sys.path.insert(0, str(Path(__file__).parents[2]))

project = html_title = "techladder"
release = techladder.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "scripts.site.extension"]

myst_heading_anchors = 3
myst_fence_as_directive = ["math"]
smartquotes = False  # it would turn the -- of an option into a dash
highlight_language = "text"

default_role = "code"  # docstrings put names in single backticks
autodoc_member_order = "bysource"
autodoc_typehints = "signature"
autodoc_preserve_defaults = True
autodoc_class_signature = "separated"
python_maximum_signature_line_length = 90
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_copy_source = html_show_copyright = False
