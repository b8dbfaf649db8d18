# %% [markdown]
# # Assignment 1: The shortest window
#
# An airline wants to tell its passengers how long they will be in the air between New York's LaGuardia
# airport and Washington Dulles. It has timed 120 flights, and would like a short range that holds 90% of
# *all* flights, with 95% confidence. **How many of its 120 times must the range keep, and how often does
# such a range really hold enough?**
#
# You will build the shortest window, for a list of values and for a frequency table. You will then
# measure its attainment by simulation, and use that to find a count of your own. Air times are recorded
# in whole minutes, so your code will have to cope with ties throughout.
#
# The assignment goes with lecture 1 and with chapter 1 of the book, "A first tolerance interval". It is
# worth 20 marks, and should take about three hours.

# %%
import numpy as np
from scipy import stats

import mtilib
from mtilib import datasets

PARTS = 6
air_time = datasets.air_time()["air_time"].to_numpy()
print(f"{len(air_time)} flights, from {air_time.min()} to {air_time.max()} minutes")

# %% [markdown]
# ## Part 1: The shortest window of a sample (4 marks)
#
# Write the sorted sample as $Y_{(1)} \le \dots \le Y_{(n)}$. A **window** of $k$ values is an interval
# $[Y_{(j)}, Y_{(j+k-1)}]$, and its width is the upper end less the lower. The chapter finds the shortest
# window in four lines, but those lines trust their input. With $k = 0$, or with a missing value, they can
# return nonsense without a word of warning. Yours should be fit for other people to use.
#
# Write `shortest_window(y, k)`, which returns the two ends `(lower, upper)` of the shortest window.
#
# - `y` is a list, a NumPy array or a pandas Series, in any order. It may contain ties. The caller's `y`
#   must be left as it was, so do not sort it in place.
# - If several windows are equally short, return the one that starts lowest.
# - `k` is an integer. Raise a `ValueError` if it is less than 1 or more than $n$.
# - Raise a `ValueError` if any value is NaN or infinite.


# %% role="answer"
def shortest_window(y, k):
    ### BEGIN SOLUTION
    y = np.sort(np.asarray(y, dtype=float))
    if not 1 <= k <= len(y):
        raise ValueError(f"k must be from 1 to {len(y)}, but it is {k}")
    if not np.isfinite(y).all():
        raise ValueError("every value must be finite")
    widths = y[k - 1 :] - y[: len(y) - k + 1]
    j = np.argmin(widths)
    return y[j], y[j + k - 1]
    ### END SOLUTION


# %% role="check"
@self_check(part=1)
def check_part_1():
    eight = [12, 3, 9, 30, 10, 17, 8, 14]
    expect(shortest_window(eight, 6), (8, 17))
    expect(shortest_window([7, 1, 5, 3], 2), (1, 3))  # three windows tie
    expect_error(shortest_window, eight, 9)


# %% marks=2
### BEGIN HIDDEN TESTS
@hidden_test()
def finds_the_shortest_window():
    rng = np.random.default_rng(11)
    for n in (1, 2, 5, 12, 40):
        y = rng.lognormal(size=n) - 2
        for k in range(1, n + 1):
            agree(shortest_window(y.copy(), k), oracles.shortest_window(y, k))


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def takes_the_lowest_of_tied_windows_and_leaves_y_alone():
    import pandas as pd

    rng = np.random.default_rng(12)
    for container in (list, np.array, lambda y: pd.Series(y, range(50, 20, -1))):
        for k in (1, 3, 8, 15, 24):
            values = (rng.integers(0, 15, 30) * 1.0).tolist()
            y = container(values)
            agree(shortest_window(y, k), oracles.shortest_window(values, k))
            assert list(y) == values, "the caller's y was changed"


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def refuses_bad_input_only():
    for k in (0, -2, 5):
        refuses(shortest_window, [4.0, 1.0, 6.0, 2.0], k)
    for bad in (np.nan, np.inf, -np.inf):
        refuses(shortest_window, np.array([4.0, bad, 6.0, 2.0]), 2)
    for k in (1, 4):
        shortest_window([4.0, 1.0, 6.0, 2.0], k)


### END HIDDEN TESTS

# %% [markdown]
# ## Part 2: The shortest window of a frequency table (4 marks)
#
# Rounded data often come as a **frequency table**, which lists each distinct value with the number of
# times that it occurred. The table with the values 40, 41, 45 and the counts 2, 1, 3 stands for the sample
# 40, 40, 41, 45, 45, 45. Its shortest window of three values is $[45, 45]$, and its shortest window of
# four is $[41, 45]$.
#
# Write `window_from_table(values, counts, k)`, which returns the same `(lower, upper)` as Part 1 would
# return for the sample that the table stands for.
#
# - `values` and `counts` are lists or arrays of the same length. The values are distinct and in
#   increasing order. The counts are integers, and some may be zero.
# - `k` is from 1 to the sum of the counts.
# - The table has at most 100 rows, but a count may be as large as $10^{15}$. So for full marks you must
#   work from the table itself, without writing the sample out.
#
# *Hint.* Try each value as the lower end. The running totals of the counts tell you how far up you must
# then go to collect at least $k$ observations, if you can collect that many at all.


# %% role="answer"
def window_from_table(values, counts, k):
    ### BEGIN SOLUTION
    values, totals = np.asarray(values), np.cumsum(counts)
    # For each first row, the row at which k observations have been collected.
    last = np.searchsorted(totals, totals - counts + k)
    first = np.flatnonzero(last < len(values))
    best = first[np.argmin(values[last[first]] - values[first])]
    return values[best], values[last[best]]
    ### END SOLUTION


# %% role="check"
@self_check(part=2)
def check_part_2():
    expect(window_from_table([40, 41, 45], [2, 1, 3], 3), (45, 45))
    expect(window_from_table([40, 41, 45], [2, 1, 3], 4), (41, 45))
    expect(window_from_table([1, 2, 3, 9], [0, 5, 0, 5], 6), (2, 9))


# %% marks=2
### BEGIN HIDDEN TESTS
@hidden_test("shortest_window")
def agrees_with_the_sample_written_out():
    rng = np.random.default_rng(13)
    for _ in range(15):
        values = np.sort(rng.choice(16, 8, replace=False)) / 2 - 3
        counts = rng.integers(0, 5, 8)
        for k in range(1, counts.sum() + 1):
            wanted = oracles.shortest_window(np.repeat(values, counts), k)
            agree(window_from_table(values.copy(), counts.copy(), k), wanted)


### END HIDDEN TESTS


# %% marks=2
### BEGIN HIDDEN TESTS
@hidden_test("shortest_window")
def copes_with_huge_counts():
    rng = np.random.default_rng(14)
    for _ in range(5):
        values = np.sort(rng.choice(90, 20, replace=False)).tolist()
        counts = (rng.integers(0, 10**15, 20) * (rng.random(20) < 0.8)).tolist()
        for k in (sum(counts) // 3, sum(counts[4:15]), sum(counts)):
            wanted = oracles.window_from_table(values, counts, k)
            agree(window_from_table(values[:], counts[:], k), wanted)


### END HIDDEN TESTS

# %% [markdown]
# ## Part 3: The true content of an interval (2 marks)
#
# The **content** of $[L, U]$ is the share of the *population* that lies in it, with both ends included:
# $\Pr(L \le Y \le U)$. For a continuous law with distribution function $F$, that is $F(U) - F(L)$. But
# when times are rounded, a good share of the population may sit exactly on $L$, and the subtraction
# removes it.
#
# Write `true_content(law, lower, upper)`, which returns the content as one number.
#
# - `law` is a SciPy distribution. It is either continuous, such as `stats.norm(50, 5)`, or takes only
#   whole numbers, such as `stats.poisson(48)`. Both kinds have a method `cdf`. Only the second kind has a
#   method `pmf`, which gives the probability of a single value, so `hasattr(law, "pmf")` tells them apart.
# - `lower` and `upper` are numbers with `lower <= upper`. They need not be whole numbers.


# %% role="answer"
def true_content(law, lower, upper):
    ### BEGIN SOLUTION
    on_lower = law.pmf(lower) if hasattr(law, "pmf") else 0
    return law.cdf(upper) - law.cdf(lower) + on_lower
    ### END SOLUTION


# %% role="check"
@self_check(part=3)
def check_part_3():
    expect(true_content(stats.uniform(), 0.2, 0.7), 0.5)
    die = stats.randint(1, 7)
    expect(true_content(die, 2, 4), 3 / 6)


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def continuous_laws():
    agree(true_content(stats.expon(scale=2), 1, 5), np.exp(-0.5) - np.exp(-2.5))
    agree(true_content(stats.cauchy(), -1, 1), 0.5)
    agree(true_content(stats.uniform(2, 4), 0, 3), 0.25)
    agree(true_content(stats.norm(), 0.3, 0.3), 0)


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def laws_with_ties():
    heads = stats.binom(4, 0.5)
    for lower, upper, ways in [(1, 3, 14), (2, 2, 6), (1.5, 3.5, 10), (-1, 0, 1)]:
        agree(true_content(heads, lower, upper), ways / 16)


### END HIDDEN TESTS

# %% [markdown]
# ## Part 4: Attainment (4 marks)
#
# A method's **attainment** is the share of samples in which its interval has a content of at least $c$.
# With real data we never learn the content, but in a simulation we choose the law, and so we can count.
#
# Write `attainment(law, n, k, c, B, rng)`. It draws $B$ independent samples of $n$ values from `law`,
# finds the shortest window of $k$ values in each, and returns the share of those $B$ windows whose true
# content is at least $c$.
#
# - `law` is of either kind in Part 3.
# - `rng` is a NumPy `Generator`, and all your random numbers must come from it, so that the same seed
#   gives the same answer. `law.rvs(size=n, random_state=rng)` draws one sample. You may draw the samples
#   one at a time or all together.


# %% role="answer"
def attainment(law, n, k, c, B, rng):
    ### BEGIN SOLUTION
    samples = law.rvs(size=(B, n), random_state=rng)
    lower, upper = np.transpose([shortest_window(y, k) for y in samples])
    return np.mean(true_content(law, lower, upper) >= c)
    ### END SOLUTION


# %% role="check"
@self_check(part=4)
def check_part_4():
    rng = np.random.default_rng(1)
    # The range of three values holds half of a continuous law in half of all samples.
    found = attainment(stats.norm(), 3, 3, 0.5, 2000, rng)
    expect(found, 0.5, allowed_error=0.05)
    # A window of one throw of a die holds a sixth of the population.
    expect(attainment(stats.randint(1, 7), 5, 1, 0.1, 50, rng), 1)


# %% marks=2
### BEGIN HIDDEN TESTS
@hidden_test("shortest_window", "true_content")
def estimates_the_exact_rate_for_a_uniform_law():
    for n, k, c in [(30, 23, 0.6), (20, 17, 0.75)]:
        rng = np.random.default_rng(15)
        p = oracles.scan_law(n, k, c)
        found = attainment(stats.uniform(3, 10), n, k, c, 1000, rng)
        agree(found, p, 5 * np.sqrt(p * (1 - p) / 1000))


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test("shortest_window", "true_content")
def estimates_the_exact_rate_with_ties():
    chances = stats.binom.pmf(range(5), 4, 0.3)
    p = oracles.exact_attainment(chances, 8, 6, 0.66)
    rng = np.random.default_rng(16)
    found = attainment(stats.binom(4, 0.3), 8, 6, 0.66, 1000, rng)
    agree(found, p, 5 * np.sqrt(p * (1 - p) / 1000))
    # A content of exactly c is enough.
    agree(attainment(stats.randint(0, 2), 3, 1, 0.5, 20, rng), 1)


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test("shortest_window", "true_content")
def is_a_share_of_B_samples_drawn_from_rng():
    def run(seed):
        rng = np.random.default_rng(seed)
        return attainment(stats.expon(), 10, 7, 0.55, 37, rng)

    found = np.array([run(seed) for seed in range(8)])
    agree([run(seed) for seed in range(8)], found)
    agree(37 * found, np.round(37 * found))
    assert len(set(found)) > 1, "every seed gave the same answer"


### END HIDDEN TESTS

# %% [markdown]
# ## Part 5: A count of your own (3 marks)
#
# Now turn the question round, and ask how many values the window must keep. If we drew fresh samples for
# each $k$, luck would blur the comparison between one count and the next. So this function is handed its
# samples, and tries every count on the same ones.
#
# Write `smallest_count(samples, law, c, confidence)`.
#
# - `samples` is an array with $B$ rows and $n$ columns. Each row is one sample from `law`.
# - For a given count $k$, a row is a *hit* if its shortest window of $k$ values has a true content of at
#   least $c$. Call the count *enough* if the share of rows that are hits is at least `confidence`.
# - Return the smallest $k$ from 1 to $n$ that is enough, or `None` if none is.
#
# Take care over the search. A window of $k + 1$ values need not contain the window of $k$, since it may
# jump to another place. So a count can be enough although the next one is not. With ties, even a count far
# below $nc$ can be enough. A search that skips some counts may therefore miss the smallest.
#
# *A tip on speed.* SciPy's `cdf` and `pmf` take whole arrays. The last section will run much faster if your
# `true_content` also accepts arrays of ends, and then returns an array of contents, because you can call it
# once for each $k$. This goes beyond what Part 3 asks, and carries no marks.


# %% role="answer"
def smallest_count(samples, law, c, confidence):
    ### BEGIN SOLUTION
    for k in range(1, samples.shape[1] + 1):
        lower, upper = np.transpose([shortest_window(y, k) for y in samples])
        if np.mean(true_content(law, lower, upper) >= c) >= confidence:
            return k
    return None
    ### END SOLUTION


# %% role="check"
@self_check(part=5)
def check_part_5():
    two = np.array([[0.1, 0.2, 0.7, 0.95], [0.3, 0.4, 0.5, 0.9]])
    # Three values hold 0.6 in the first row and 0.2 in the second; four hold 0.85 and 0.6.
    expect(smallest_count(two, stats.uniform(), 0.55, 0.5), 3)
    expect(smallest_count(two, stats.uniform(), 0.55, 0.9), 4)
    expect(smallest_count(two, stats.uniform(), 0.8, 0.9), None)


# %% marks=2
### BEGIN HIDDEN TESTS
@hidden_test("shortest_window", "true_content")
def finds_the_count_or_none():
    rng = np.random.default_rng(17)
    for law in (stats.uniform(), stats.gamma(2)):
        samples = law.rvs(size=(16, 14), random_state=rng)
        for c, confidence in [(0.5, 0.75), (0.6, 0.9), (0.7, 0.5), (0.97, 0.9)]:
            wanted = oracles.smallest_count(samples, law, c, confidence)
            agree(smallest_count(samples.copy(), law, c, confidence), wanted)


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test("shortest_window", "true_content")
def searches_every_count():
    # Two values hold 0.38 of the law, three or four hold almost nothing, and five hold 0.69.
    jumping = np.array([[-0.5, 0.5, 5, 7, 9, 11]])
    agree(smallest_count(jumping, stats.norm(), 0.3, 0.9), 2)
    mostly_zero = np.array([[0, 0, 0, 0, 0, 0, 0, 1]] * 3)
    agree(smallest_count(mostly_zero, stats.bernoulli(0.1), 0.8, 0.9), 1)


### END HIDDEN TESTS

# %% [markdown]
# ## Part 6: What does it mean? (3 marks)
#
# Each question is worth one mark. You may add cells for any working.
#
# **(a)** The airline computes a 90/95 tolerance interval, which has content 90% and confidence 95%, from
# independent flights. Which statement does the method guarantee? Answer with one letter, such as `"E"`.
#
# - **A.** In at least 90% of samples, the interval holds at least 95% of all flights.
# - **B.** In every sample, the interval holds at least 90% of all flights, give or take 5%.
# - **C.** In at least 95% of samples, the interval holds at least 90% of all flights.
# - **D.** In at least 95% of samples, the interval holds at least 90 of the next 100 flights.
#
# **(b)** Find the shortest window of $k = 1500$ values in the whole column `air_time`. How many of the
# flights in that column lie in this window, with both ends included? Answer with an integer.
#
# **(c)** A clerk has 60 independent values from a continuous law, but enters each of them twice. Believing
# that there are 120, he uses the largest as an upper bound, and claims that with probability $1 - 0.97^{120}$
# at least 97% of the population lies below it. What is the true probability? Answer with a number between
# 0 and 1, correct to three decimal places.

# %% role="answer"
answer_a = None
answer_b = None
answer_c = None
### BEGIN SOLUTION
answer_a = (
    "C"  # D fails, since the next 100 flights have sampling error of their own.
)
lower, upper = shortest_window(air_time, 1500)
answer_b = np.sum((lower <= air_time) & (air_time <= upper))  # ties add to the 1500
answer_c = 1 - 0.97**60  # the copies leave the largest value as it was
### END SOLUTION


# %% role="check"
@self_check(part=6)
def check_part_6():
    # This checks only the form of your answers, and not whether they are right.
    if any(answer is None for answer in (answer_a, answer_b, answer_c)):
        raise NotImplementedError
    assert answer_a in ("A", "B", "C", "D"), "(a) must be one capital letter"
    assert answer_b == int(answer_b), "(b) must be an integer"
    assert 0 <= answer_c <= 1, "(c) must be between 0 and 1"


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def question_a():
    assert answer_a.strip().upper() == "C"


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def question_b():
    from mtilib import datasets

    y = datasets.air_time()["air_time"]
    agree(answer_b, y.between(*oracles.shortest_window(y, 1500)).sum())


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def question_c():
    agree(answer_c, stats.beta.sf(0.97, 60, 1), 0.001)


### END HIDDEN TESTS

# %% [markdown]
# ## Back to the airline
#
# This section carries no marks, and runs once Parts 1 to 5 pass. We treat the year's flights as the
# population, so that we know its law, and draw independent samples of 120 from it. Your code then finds
# the count that this population needs, and the count that a uniform population needs. We set them beside
# the obvious count, 90% of 120, and the count that the library guarantees for every law. If your code
# loops over the samples, this may take a minute.


# %% role="show"
def answer_the_airline():
    minutes, counts = np.unique(air_time, return_counts=True)
    flights = stats.rv_discrete(values=(minutes, counts / counts.sum()))
    laws = {"flights": flights, "uniform": stats.uniform()}
    rng = np.random.default_rng(2026)

    tried = {"the obvious count": 108}
    for name, law in laws.items():
        samples = law.rvs(size=(500, 120), random_state=rng)
        tried[f"your count for {name}"] = smallest_count(samples, law, 0.9, 0.95)
    safe = tried["the library's count"] = mtilib.retained_count(120, 0.9, 0.95)

    print(f"{'attainment on':>44}\n{'k':>28}{'flights':>9}{'uniform':>9}")
    for label, k in tried.items():
        rates = [attainment(law, 120, k, 0.9, 2000, rng) for law in laws.values()]
        print(f"{label:<24}{k:>4}{rates[0]:>9.1%}{rates[1]:>9.1%}")

    timed = flights.rvs(size=120, random_state=rng)
    lower, upper = window_from_table(*np.unique(timed, return_counts=True), safe)
    print(f"\nOne sample of 120, keeping {safe}: {lower:g} to {upper:g} minutes.")
    print(
        f"That range holds {true_content(flights, lower, upper):.1%} of all flights."
    )


if all(outcomes.get(part) == "passes" for part in range(1, 6)):
    answer_the_airline()
else:
    print("Come back to this cell when Parts 1 to 5 pass their self-checks.")

# %% [markdown]
# Compare each attainment with the promised 95%, remembering that a rate near 95% from 2,000 samples has a
# standard error of about half a percentage point. Would the count that you found for the flights be safe
# if the population were uniform? The airline does not know its population, so it needs a count that is
# safe for all of them. Lecture 2 shows that the uniform law is the hardest case, and finds its count
# without simulating.
