"""How many values a statement needs: all that follows from n, the content and the confidence.

Nothing here sees any data. Measured in shares of the population, every continuous sample is a
uniform one, so each probability is about n uniform points on [0, 1]. Ties only add content.

- ``planning``: one window, whose ranks are fixed beforehand (Wilks's law).
- ``scan``: all the windows of k values at once, which is what TCSP needs.
- ``monte_carlo``: the same by simulation, as the paper does it.
- ``families``: any fixed list of windows at once, which is what ``sharp`` needs.
- ``binomial``: the binomial probabilities that the exact laws use.
"""
