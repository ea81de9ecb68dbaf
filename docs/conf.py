"""Sphinx's settings. `python -m docs.tools.site` builds the site with them."""

from gimspg import __version__

project, author, copyright, release = "gimspg", "The gimspg developers", "MIT licence", __version__
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "docs.tools.mathml",
    "docs.tools.replays",
]
# The site is handed to students, so it has no solutions.
exclude_patterns = ["labs/sources", "labs/solutions", "tools"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"
autodoc_typehints = "none"
napoleon_use_ivar = True

html_theme = "furo"
html_title = f"gimspg {release}"
html_math_renderer = "mathml"
# A summary would have to be fetched, which a page opened from a folder may not do.
html_show_search_summary = False
html_show_copyright = html_copy_source = False
