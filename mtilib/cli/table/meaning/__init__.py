"""What do the values mean? A table's other columns may say that they are not one plain sample.

Where the file is explicit we stop: ``censoring`` and ``units``. Otherwise we tell the user: of
``codes`` that pass for values, and of a ``mixture`` of groups that some column shows.
"""
