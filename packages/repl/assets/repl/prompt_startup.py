"""The standard prompt runs this in the user's namespace, so it leaves no name behind."""


def _pylair_start() -> None:
    import os
    import sys

    namespace = globals()
    del namespace["_pylair_start"]
    namespace["__doc__"] = None
    folder = os.path.dirname(os.environ.pop("PYTHONSTARTUP"))
    own_startup = os.environ.pop("PYLAIR_OWN_STARTUP", "")

    # A `json.py` or `select.py` in the working folder must not run in place of the standard one.
    path = sys.path[:]
    sys.path[:] = [folder, *filter(None, path)]
    try:
        import tokenize

        from pylair.prompt import install_after_readline
    finally:
        sys.path[:] = path
    install_after_readline(namespace)

    if own_startup:
        os.environ["PYTHONSTARTUP"] = namespace["__file__"] = own_startup
        with tokenize.open(own_startup) as file:
            code = compile(file.read(), own_startup, "exec")
        exec(code, namespace)


_pylair_start()
