"""Posterior summaries. They are a model's opinion, and carry no tolerance guarantee.

- ``dirichlet``: a Dirichlet-process prior on the population. The methods ``dp``, ``hybrid`` and
  ``mti-ecm`` use its check of an interval's content.
- ``mixture``: a prior on smooth populations, which are mixtures of Normal laws.
- ``endpoints``: the generalized posterior of the loss, at the target that TCSP selects.
"""
