"""What do the values mean? A table's other columns may say that they are not one plain sample.

Where the file is explicit we stop: for ``censoring``, and for two units among the ``companions``.
Otherwise we tell the user: of ``codes`` that pass for values, and of a ``mixture`` of groups that
some column shows.
"""
