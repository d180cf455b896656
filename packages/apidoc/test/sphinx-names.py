"""Prints the Python objects that Sphinx finds in a folder of reST, as a JSON map of names to types."""

import io
import json
import sys
import tempfile

from sphinx.application import Sphinx


def main(source: str) -> None:
    with tempfile.TemporaryDirectory() as out:
        app = Sphinx(source, source, out, out, "dummy", status=None, warning=io.StringIO())
        # Reading is all that it takes, and writing would double the time.
        app.builder.read()
    objects = app.env.domains.python_domain.objects
    json.dump({name: entry.objtype for name, entry in objects.items() if not entry.aliased}, sys.stdout)


if __name__ == "__main__":
    main(sys.argv[1])
