"""The exam: a pool of problems, the paper that a seed draws from it, and its marking key.

A problem has its words in ``problems/NAME.toml``, and its numbers in a function of the module for
its lecture. ``pool.py`` joins the two, ``documents.py`` writes the paper and the key as Markdown,
and ``printing.py`` prints that Markdown.
"""
