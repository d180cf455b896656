"""Writes sphinx-apidoc's pages for some packages, and prints the names that Sphinx finds in them.

    sphinx-names.py DOCS PACKAGE_FOLDER...

Nearly all of a build goes into text and signatures, which name no object. So Sphinx is spared those. It
chooses members before it comes to them.
"""

import contextlib
import gc
import importlib
import io
import json
import re
import sys
import tempfile

from sphinx.application import Sphinx
from sphinx.ext import apidoc

MAY_NAME_OBJECTS = re.compile(
    r"\s*(attributes|methods"
    r"|\.\. +(py:)?(auto\w+|attribute|method|class|function|data|exception|\w*module)::)",
    re.IGNORECASE,
)


def drop_prose(app: Sphinx, what: str, name: str, obj: object, options: object, lines: list[str]) -> None:
    if not any(MAY_NAME_OBJECTS.match(line) for line in lines):
        lines.clear()


def drop_signatures() -> None:
    """No event comes before the work on a signature. A Sphinx without this function is only slower."""
    with contextlib.suppress(ImportError):
        loader = importlib.import_module("sphinx.ext.autodoc._dynamic._loader")
        vars(loader)["_format_signatures"] = lambda **_: []


def main(source: str, packages: list[str]) -> None:
    gc.disable()
    drop_signatures()
    for package in packages:
        apidoc.main(["-q", "--no-toc", "--separate", "--implicit-namespaces", "-o", source, package])
    with tempfile.TemporaryDirectory() as out:
        settings = {"autodoc_typehints": "none", "smartquotes": False, "toc_object_entries": False}
        app = Sphinx(source, source, out, out, "dummy", settings, status=None, warning=io.StringIO())
        app.connect("autodoc-process-docstring", drop_prose, priority=1)
        app.connect("doctree-read", lambda _, doctree: doctree.clear(), priority=999)
        app.builder.read()
    objects = app.env.domains.python_domain.objects
    json.dump([name for name, found in objects.items() if not found.aliased], sys.stdout)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
