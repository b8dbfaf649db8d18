# %% [markdown]
# # Assignment 2: The price of choosing
#
# A relief fund wants a short range that holds 90% of household incomes, with 95% confidence, and it has
# Engel's 235 households to go on. Incomes are skewed, so it would like the data to choose where the range
# lies. But a window that was picked for being short tends to hold less than a window fixed in advance.
# **What does the choice cost, in values and in francs, and can the fund avoid paying?**
#
# You will build Wilks's count, the random walk behind the scan law, the law itself and its count. These
# give you TCSP from first principles. You will then build peeling, which chooses a place without paying.
#
# The assignment goes with lecture 2, and with chapters 2 and 15 of the book, "How many values to keep" and
# "Peeling". It is worth 20 marks, and should take about three hours.

# %%
import math

import numpy as np
from scipy import stats

import mtilib
from mtilib import datasets

PARTS = 7
income = datasets.engel()["income"].to_numpy()
print(
    f"{len(income)} incomes, from {income.min():.0f} to {income.max():.0f} francs"
)

# %% [markdown]
# ## Part 1: Wilks's count (2 marks)
#
# We begin with the window that makes no choice. Take $n$ independent values from a continuous population,
# and a window of $k \ge 2$ of them whose ranks were fixed before the data were seen. By Wilks's law,
#
# $$
# \Pr(\text{content} \ge c) = \Pr\{\text{Binomial}(n, c) \le k - 2\} .
# $$
#
# Write `wilks_count(n, c, confidence)`, which returns the smallest $k$ from 2 to $n$ for which this
# probability is at least `confidence`. If there is no such $k$, the sample is too small, and the function
# returns `None`. Here $n \ge 1$, and both `c` and `confidence` lie strictly between 0 and 1.


# %% role="answer"
def wilks_count(n, c, confidence):
    ### BEGIN SOLUTION
    counts = np.arange(2, n + 1)
    enough = counts[stats.binom.cdf(counts - 2, n, c) >= confidence]
    return int(enough[0]) if len(enough) else None
    ### END SOLUTION


# %% role="check"
@self_check(part=1)
def check_part_1():
    # With five values and c = 1/2, windows of 3, 4 and 5 have 6, 16 and 26 chances in 32.
    expect(wilks_count(5, 0.5, 0.4), 4)
    expect(wilks_count(5, 0.5, 0.8), 5)
    expect(wilks_count(5, 0.5, 0.9), None)


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def ordinary_counts():
    for case in [
        (60, 0.8, 0.9),
        (333, 0.9, 0.95),
        (900, 0.3, 0.99),
        (7, 0.05, 0.6),
    ]:
        compare(wilks_count, oracles.wilks_count, case)


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def the_smallest_samples():
    for n, c, wanted in [
        (45, 0.9, None),
        (46, 0.9, 46),
        (92, 0.95, None),
        (1, 0.5, None),
    ]:
        agree(wilks_count(n, c, 0.95), wanted)


### END HIDDEN TESTS

# %% [markdown]
# ## Part 2: From a sample to a walk (3 marks)
#
# To be free to choose, we need *every* window to hold enough. Chapter 2 studies this by sliding a
# **frame** $[s, s + c]$ over $n$ uniform points, from $s = 0$ to $s = 1 - c$, and watching the number of
# points *outside* it. That number goes up by one when the frame's left edge passes a point, and down by one
# when its right edge reaches a point. The list of its levels is the sample's **walk**. The scan statistic
# $M_n(c)$, which is the most points that the frame ever holds, is $n$ less the walk's lowest level.
#
# For example, take the points 0.05, 0.25, 0.5 and 0.8, with $c = 0.7$. At first only 0.8 is outside. The
# point 0.05 drops out at $s = 0.05$, the point 0.8 comes in at $s = 0.1$, and the point 0.25 drops out at
# $s = 0.25$. So the walk is 1, 2, 1, 2.
#
# Write `walk(points, c)`, which returns the level at $s = 0$, followed by the level after each step.
#
# - `points` is a list or an array of numbers strictly between 0 and 1, in any order.
# - You may assume that no two steps happen at the same $s$, and that none happens exactly at $s = 0$ or
#   $s = 1 - c$.
# - If there are no steps, the walk is a list of one level.
# - Chapter 2 takes $c \ge 1/2$, which is worth two of the marks here. For the third, your function must
#   work for any $c$ between 0 and 1. When $c < 1/2$, one point can come into the frame and later drop out.


# %% role="answer"
def walk(points, c):
    ### BEGIN SOLUTION
    ups = [(u, 1) for u in points if u < 1 - c]
    downs = [(u - c, -1) for u in points if u > c]
    levels = [len(downs)]
    for _, step in sorted(ups + downs):
        levels.append(levels[-1] + step)
    return levels
    ### END SOLUTION


# %% role="check"
@self_check(part=2)
def check_part_2():
    expect(walk([0.8, 0.05, 0.5, 0.25], 0.7), [1, 2, 1, 2])
    expect(walk([0.4, 0.6], 0.9), [0])


# %% marks=2
### BEGIN HIDDEN TESTS
@hidden_test()
def frames_of_half_the_line_or_more():
    rng = np.random.default_rng(21)
    for n in (1, 3, 10, 40):
        for c in (0.5, 0.65, 0.8, 0.97):
            points = rng.random(n)
            agree(walk(points.copy(), c), oracles.walk(points, c))


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def short_frames():
    rng = np.random.default_rng(22)
    for n in (1, 6, 25):
        for c in (0.1, 0.3, 0.45):
            points = rng.random(n).tolist()
            agree(walk(points[:], c), oracles.walk(points, c))


### END HIDDEN TESTS

# %% [markdown]
# ## Part 3: The scan law (4 marks)
#
# From now on $c \ge 1/2$. Only the points in the two strips $[0, 1 - c]$ and $[c, 1]$ then make steps, and
# their number $N$ has the Binomial$(n,\ 2(1 - c))$ law. Given $N$, all $2^N$ sequences of ups and downs are
# equally likely. A sequence also fixes where its walk starts. The points outside the frame at the start are
# those of the right strip, and each of them later makes one step down. So the starting level is the number
# of down steps in the sequence.
#
# A window of $k$ values leaves out the other $D = n - k$ values. Some such window holds too little just when
# the walk is at level $D$ or lower at some moment, which may be its start or its end. We then say that the
# walk **fails**.
#
# **(a)** Write `failing_walks(N, D)`, which returns how many of the $2^N$ sequences fail. (2 marks)
#
# - `N` and `D` are Python integers, and each is 0 or more.
# - Return an exact integer. Listing all the sequences will earn one mark, and is a good way to test a
#   formula. For the other mark, the answer must be exact for $N$ up to 80, which is too many sequences to
#   list and too many digits for a floating-point number. Lecture 2 counts the failures in parts 4 to 6
#   of the scan law, and chapter 2 does so in its Steps 3 and 4. For exact binomial coefficients, use
#   `math.comb`.
#
# **(b)** Write `scan_law(n, k, c)`, which returns the confidence of the count $k$. (2 marks)
#
# That confidence is
#
# $$
# \Pr\{M_n(c) < k\} = 1 - \mathrm{E}(p_N) ,
# $$
#
# where $p_N$ is the share of the $2^N$ sequences that fail, and the mean is over the law of $N$.
#
# - `k` is an integer, 1 or more. It may exceed $n$, and you should work out from the meaning of $M_n(c)$
#   what the answer is then.
# - The answer must be correct to seven decimal places, for $n$ up to 20,000, within a second or so. Exact
#   integers are too slow for that, so write $p_N$ in terms of `stats.binom`, and do not call (a).
# - Raise a `ValueError` if $c < 1/2$, because the formula would give a wrong answer.


# %% role="answer"
def failing_walks(N, D):
    ### BEGIN SOLUTION
    if N <= 2 * D + 1:
        return 2**N
    start_low = sum(math.comb(N, x) for x in range(D + 1))
    return 2 * start_low + (N - 2 * D - 1) * math.comb(N, D)
    ### END SOLUTION


# %% role="answer"
def scan_law(n, k, c):
    ### BEGIN SOLUTION
    if c < 0.5:
        raise ValueError(f"the scan law needs c of 1/2 or more, but c is {c}")
    D, N = n - k, np.arange(n + 1)
    low_end, dip = stats.binom.cdf(D, N, 0.5), stats.binom.pmf(D, N, 0.5)
    fails = np.where(N <= 2 * D + 1, 1, 2 * low_end + (N - 2 * D - 1) * dip)
    return 1 - stats.binom.pmf(N, n, 2 * (1 - c)) @ fails
    ### END SOLUTION


# %% role="check"
@self_check(part=3)
def check_part_3():
    expect(failing_walks(4, 1), 14)  # worked by hand in the chapter
    expect(failing_walks(3, 1), 8)
    # With k = n there is only one window, so Wilks's law gives the answer.
    expect(scan_law(5, 5, 0.5), 26 / 32)
    expect(scan_law(100, 98, 0.9), 0.9833, allowed_error=1e-4)
    expect_error(scan_law, 20, 15, 0.4)


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def counts_short_walks():
    for N in range(11):
        for D in range(6):
            agree(failing_walks(N, D), oracles.failing_walks(N, D))


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def counts_long_walks_exactly():
    for N, D in [(80, 33), (71, 30), (64, 32), (66, 4)]:
        assert int(failing_walks(N, D)) == oracles.failing_walks(N, D), (N, D)


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test("failing_walks")
def the_law_in_ordinary_cases():
    for case in [(12, 10, 0.6), (40, 29, 0.55), (150, 141, 0.9), (300, 251, 0.8)]:
        compare(scan_law, oracles.scan_law, case)


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test("failing_walks")
def the_law_at_its_edges():
    refuses(scan_law, 30, 20, 0.49)
    for k, wanted in [(1, 0), (10, 1), (14, 1)]:
        agree(scan_law(9, k, 0.7), wanted)
    for case in [(25, 18, 0.5), (20_000, 18_090, 0.9)]:
        compare(scan_law, oracles.scan_law, case)


### END HIDDEN TESTS

# %% [markdown]
# ## Part 4: The scan count (2 marks)
#
# The **scan count** is the smallest $k$ whose confidence under the scan law is high enough. Chapter 2
# finds it by trying $k = n, n - 1, \dots$ in turn, which takes thousands of tries in a large sample. But the
# confidence never falls as $k$ rises, so we can find the count by *bisection*: try the middle of the counts
# that are still possible, and discard the half that this rules out.
#
# Write `scan_count(n, c, confidence)`.
#
# - Return the smallest $k$ from 1 to $n$ for which `scan_law(n, k, c)` is at least `confidence`, or
#   `None` if there is none.
# - For the second mark, call `scan_law` no more than 25 times, for any $n$ up to 20,000.


# %% role="answer"
def scan_count(n, c, confidence):
    ### BEGIN SOLUTION
    too_few, enough = 0, n + 1
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        if scan_law(n, middle, c) >= confidence:
            enough = middle
        else:
            too_few = middle
    return enough if enough <= n else None
    ### END SOLUTION


# %% role="check"
@self_check(part=4)
def check_part_4():
    expect(scan_count(100, 0.9, 0.95), 98)
    expect(scan_count(1000, 0.9, 0.95), 924)
    expect(scan_count(20, 0.9, 0.95), None)


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test("scan_law", "wilks_count")
def finds_the_count_or_none():
    for n in (2, 45, 46, 75, 180):
        for c, confidence in [(0.9, 0.95), (0.5, 0.8), (0.75, 0.99)]:
            agree(
                scan_count(n, c, confidence), oracles.scan_count(n, c, confidence)
            )


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test("scan_law", "wilks_count")
def needs_few_tries():
    import inspect

    notebook, tries = inspect.unwrap(scan_count).__globals__, []

    def counted(n, k, c):
        tries.append(k)
        assert len(tries) <= 25, "scan_law was called more than 25 times"
        return scan_law(n, k, c)

    notebook["scan_law"] = counted
    found = scan_count(17_000, 0.8, 0.9)
    assert oracles.scan_law(17_000, found, 0.8) >= 0.9, "the count is too small"
    assert oracles.scan_law(17_000, found - 1, 0.8) < 0.9, "the count is too large"


### END HIDDEN TESTS

# %% [markdown]
# ## Part 5: TCSP (2 marks)
#
# You now have two counts, and only one of them is safe for a window that the data choose. Write
# `tcsp(y, c, confidence)`, which returns three numbers, `(lower, upper, guarantee)`.
#
# - `y` is a list or an array in any order, and may contain ties. You may assume that $c \ge 1/2$.
# - First find the smallest count $k$ for which the shortest window has the required confidence, whatever
#   the population. It is one of your two counts, and you must decide which.
# - `lower` and `upper` are the ends of the shortest window of $k$ values. If several windows are equally
#   short, take the one that starts lowest. You may copy your `shortest_window` from Assignment 1.
# - `guarantee` is the confidence that this $k$ really guarantees for every population. It is usually a
#   little more than `confidence`, because $k$ is a whole number.
# - Raise a `ValueError` if the sample is too small for any count to do.


# %% role="answer"
def tcsp(y, c, confidence):
    ### BEGIN SOLUTION
    y, n = np.sort(y), len(y)
    k = scan_count(n, c, confidence)
    if k is None:
        raise ValueError(f"{n} values are too few for this content and confidence")
    j = np.argmin(y[k - 1 :] - y[: n - k + 1])
    return y[j], y[j + k - 1], scan_law(n, k, c)
    ### END SOLUTION


# %% role="check"
@self_check(part=5)
def check_part_5():
    eight = [12, 3, 9, 30, 10, 17, 8, 14]
    expect(tcsp(eight, 0.5, 0.9), (3, 30, 247 / 256))
    expect(tcsp(eight, 0.5, 0.7)[:2], (3, 17))
    expect_error(tcsp, eight, 0.9, 0.95)


# %% marks=2
### BEGIN HIDDEN TESTS
@hidden_test("scan_law", "scan_count", "wilks_count")
def keeps_the_scan_count():
    rng = np.random.default_rng(23)
    for n, c, confidence in [(90, 0.6, 0.9), (260, 0.9, 0.95), (400, 0.8, 0.99)]:
        k = oracles.scan_count(n, c, confidence)
        for y in (rng.gamma(2, size=n), rng.integers(0, 60, n).tolist()):
            wanted = (*oracles.shortest_window(y, k), oracles.scan_law(n, k, c))
            agree(tcsp(y.copy(), c, confidence), wanted)
    refuses(tcsp, rng.random(45), 0.9, 0.95)


### END HIDDEN TESTS

# %% [markdown]
# ## Part 6: Peeling (4 marks)
#
# Picture the sorted sample as a row of cards, face down. We turn over the first card and the last, which
# are the ends of the window. In each **step**, a rule picks a side, and we turn over the next card on that
# side, which becomes the new end. Each step drops one value, so after $D$ steps the window keeps
# $k = n - D$. Provided that the rule has seen only the cards that were turned over, the window has Wilks's
# confidence for that many values, just as if its ranks had been fixed.
#
# The lecture says when to stop by giving $D$, but we shall follow chapter 15, which counts gaps. The $n$
# values cut the line into $n + 1$ **gaps**, and we write $g$ for the number that lie outside the window. At
# the start there are two, one below the smallest value and one above the largest, and each step adds one
# more. So to leave out $g$ gaps, we make $D = g - 2$ steps.
#
# A rule is a function `rule(left, right)`, which returns `True` for a step on the right and `False` for a
# step on the left. Its two arguments are lists or arrays of the cards turned over so far on each side,
# *from the outside in*. So `left[0]` is the smallest value and `right[0]` is the largest, while `left[-1]`
# and `right[-1]` are the present ends.
#
# **(a)** Write the rule `larger_saving(left, right)`. The *saving* of a step is the distance by which it
# moved its end. (1 mark)
#
# - If there has been no step on the right, go right. Otherwise, if there has been none on the left, go left.
# - Otherwise go to the side whose latest step saved more, or to the right if the two saved the same.
#
# **(b)** Write `peel(y, g, rule)`, which makes $g - 2$ steps by any rule and returns the final ends,
# `(lower, upper)`. (3 marks)
#
# - `y` is a list or an array in any order, and may contain ties. Also $2 \le g \le n$.
# - Call the rule exactly once before each step, and move by one card only. (The code in chapter 15 can move
#   several cards at a time, and so will not do.)
# - Give the rule all the cards that have been turned over, and no others. The guarantee rests on this.


# %% role="answer"
def larger_saving(left, right):
    ### BEGIN SOLUTION
    if len(right) == 1 or len(left) == 1:
        return len(right) == 1
    return right[-2] - right[-1] >= left[-1] - left[-2]
    ### END SOLUTION


# %% role="answer"
def peel(y, g, rule):
    ### BEGIN SOLUTION
    y, on_left, on_right = np.sort(y), 1, 1
    for _ in range(g - 2):
        if rule(y[:on_left], y[::-1][:on_right]):
            on_right += 1
        else:
            on_left += 1
    return y[on_left - 1], y[-on_right]
    ### END SOLUTION


# %% role="check"
@self_check(part=6)
def check_part_6():
    assert larger_saving([1], [47]), "the first step is on the right"
    assert not larger_saving([1, 7], [47, 36, 34]), "the left saved 6, the right 2"
    eight = [12, 3, 9, 30, 10, 17, 8, 14]
    expect(peel(eight, 4, lambda left, right: False), (9, 30))
    # Right to 17 saves 13, left to 8 saves 5, right to 14 saves 3, and then left to 9.
    expect(peel(eight, 6, larger_saving), (9, 14))


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def the_rule_follows_the_latest_savings():
    rng = np.random.default_rng(24)
    for _ in range(200):
        left = np.cumsum(rng.integers(0, 4, rng.integers(1, 5)))
        right = 50 - np.cumsum(rng.integers(0, 4, rng.integers(1, 5)))
        wanted = oracles.larger_saving(left, right)
        assert bool(larger_saving(left, right)) == wanted, (left, right)


### END HIDDEN TESTS


# %% marks=2
### BEGIN HIDDEN TESTS
@hidden_test("larger_saving")
def peels_by_any_rule():
    def by_thirds(left, right):
        return (len(left) + len(right)) % 3 > 0

    rng = np.random.default_rng(25)
    for rule in (oracles.larger_saving, by_thirds, lambda left, right: True):
        for y in (rng.lognormal(size=60), rng.integers(0, 30, 60).tolist()):
            for g in (2, 3, 9, 35, 60):
                agree(peel(y.copy(), g, rule), oracles.peel(y, g, rule))


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test("larger_saving")
def shows_the_rule_the_turned_cards_only():
    def shown_by(game):
        shown = []

        def rule(left, right):
            shown.append((list(left), list(right)))
            return len(shown) % 4 != 1

        game(np.random.default_rng(26).normal(size=50), 30, rule)
        return shown

    assert shown_by(peel) == shown_by(oracles.peel), "the rule saw the wrong cards"


### END HIDDEN TESTS

# %% [markdown]
# ## Part 7: What is guaranteed? (3 marks)
#
# Each question is worth one mark. You may add cells for any working.
#
# **(a)** An analyst has 400 values, and wants content 0.9 at confidence 0.95. She computes Wilks's count,
# but then reports the *shortest* window of that many values. What is the highest confidence that she can
# claim for every population? Answer with a number between 0 and 1, correct to three decimal places.
#
# **(b)** Which of these are peeling rules, and so keep Wilks's confidence? Answer with all their letters in
# one string, such as `"EF"`.
#
# - **A.** Step on the side whose present end is further from the sample's median.
# - **B.** Step on the side whose present end is further from 900 francs, a figure taken from an older survey.
# - **C.** Step on the side where the next step would save more.
# - **D.** Step on the side whose steps so far have saved more in total.
#
# **(c)** A second analyst computes TCSP and a peeled interval from the same sample, and reports whichever is
# shorter. Suppose that the first misses its content with probability 0.03, and the second with probability
# 0.04. Using only these two facts, what is the highest confidence that he can claim? Answer with a number
# between 0 and 1, correct to three decimal places.

# %% role="answer"
answer_a = None
answer_b = None
answer_c = None
### BEGIN SOLUTION
answer_a = scan_law(400, wilks_count(400, 0.9, 0.95), 0.9)
answer_b = "BD"  # the median and the next saving depend on cards that are face down
answer_c = 1 - 0.03 - 0.04  # Bonferroni's inequality; the two are not independent
### END SOLUTION


# %% role="check"
@self_check(part=7)
def check_part_7():
    # This checks only the form of your answers, and not whether they are right.
    if any(answer is None for answer in (answer_a, answer_b, answer_c)):
        raise NotImplementedError
    assert 0 <= answer_a <= 1, "(a) must be between 0 and 1"
    assert set(answer_b) <= set("ABCD"), "(b) must hold only capital letters"
    assert 0 <= answer_c <= 1, "(c) must be between 0 and 1"


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def question_a():
    wanted = oracles.scan_law(400, oracles.wilks_count(400, 0.9, 0.95), 0.9)
    agree(answer_a, wanted, 0.001)


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def question_b():
    assert set("".join(answer_b).upper()) - set(", ") == {"B", "D"}


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def question_c():
    agree(answer_c, 0.93, 0.0005)


### END HIDDEN TESTS

# %% [markdown]
# ## Back to the relief fund
#
# This section carries no marks, and runs once Parts 1 to 6 pass. Your code computes four ranges for the
# incomes, and the confidence that each can claim for every population. As a check on the theory, it also
# draws uniform samples, and counts how often their walks stay above the number of values dropped.


# %% role="show"
def answer_the_fund():
    y, n, c = np.sort(income), len(income), 0.9
    fixed, scanned = wilks_count(n, c, 0.95), scan_count(n, c, 0.95)
    by_wilks = stats.binom.cdf(fixed - 2, n, c)
    first = (n - fixed) // 2
    j = np.argmin(y[fixed - 1 :] - y[: n - fixed + 1])
    ranges = {
        "fixed, central ranks": (fixed, y[first], y[first + fixed - 1], by_wilks),
        "shortest, same count": (
            fixed,
            y[j],
            y[j + fixed - 1],
            scan_law(n, fixed, c),
        ),
        "TCSP": (scanned, *tcsp(y, c, 0.95)),
        "peeled": (fixed, *peel(y, n + 2 - fixed, larger_saving), by_wilks),
    }
    print(f"{'k':>25}{'from':>7}{'to':>7}{'width':>7}{'confidence':>12}")
    for name, (k, lower, upper, guarantee) in ranges.items():
        francs = f"{lower:>7.0f}{upper:>7.0f}{upper - lower:>7.0f}"
        print(f"{name:<21}{k:>4}{francs}{guarantee:>12.1%}")

    samples = np.random.default_rng(2026).random((4000, n))
    lowest = np.array([np.min(walk(points, c)) for points in samples])
    print()
    for k in (fixed, scanned):
        print(
            f"Keeping {k}, {np.mean(lowest > n - k):.1%} of 4,000 walks do not fail."
        )


if all(outcomes.get(part) == "passes" for part in range(1, 7)):
    answer_the_fund()
else:
    print("Come back to this cell when Parts 1 to 6 pass their self-checks.")

# %% [markdown]
# The second row shows what the fund would lose in confidence if it chose without paying. The difference
# between the second and third rows is the price of choosing, in values and in francs. Is TCSP still shorter
# than the fixed window after paying it? Peeling pays nothing, but it chooses with less information, so it
# may do better or worse on any one sample. As Part 7(c) suggests, the fund must settle on its method before
# it sees this table.
