"""A MkDocs hook: show the doctests of docstrings as code, which Markdown would take for quotes."""

import re

from markdown import Extension
from markdown.preprocessors import Preprocessor

_FENCE_OR_DOCTEST = re.compile(r"^( *```)(?s:.*?)^\1$|^(>>> .*(?:\n.+)*)", re.MULTILINE)
_BEFORE_FENCES = 100  # a priority among Markdown's preprocessors


class _Doctests(Extension, Preprocessor):
    def extendMarkdown(self, md):
        md.preprocessors.register(self, "doctests", _BEFORE_FENCES)

    def run(self, lines):
        def fenced(match):
            return f"```pycon\n{match[2]}\n```" if match[2] else match[0]

        return _FENCE_OR_DOCTEST.sub(fenced, "\n".join(lines)).split("\n")


def on_config(config):
    config.markdown_extensions.append(_Doctests())
