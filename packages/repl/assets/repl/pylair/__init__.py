"""Completion in a live session: `%load_ext pylair`.

A child process reads the line and knows what code would return. It asks this side about live objects, and
this side answers without running their code. `completer` holds the conversation and `questions` what can be
asked. `objects` is the only module that looks into an object of unknown class: the others go through it,
since even `isinstance`, `==` and `hash` can run the user's code.
"""

from .completer import configure
from .ipython import load_ipython_extension, unload_ipython_extension

__all__ = ["configure", "load_ipython_extension", "unload_ipython_extension"]
