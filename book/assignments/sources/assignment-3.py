# %% [markdown]
# # Assignment 3: The loss and ECM
#
# An airline's analysts review the unusual flights on a route separately, and report the average air time of
# the other 80%. Air times have a long right tail, so cutting 10% from each end makes that average too low.
# **Which range holds 80% of the flights and keeps their average right, and how much shorter can it be if
# the analysts accept a small bias?**
#
# You will build the loss of a mean-tilted interval (MTI), and minimise it in two ways, exactly and by ECM.
# The book does this for a list of values. The analysts have only a *frequency table*, so you will have to
# work out where the counts enter each formula.
#
# The assignment goes with lecture 3, and with chapters 4, 5 and 7 of the book, "The mean-preserving
# interval", "Mean-tilted intervals" and "Empirical balance and ECM". It is worth 20 marks, and should take
# about three hours.

# %%
import numpy as np
from scipy import optimize

import mtilib
from mtilib import datasets

PARTS = 6
air_time = datasets.air_time()["air_time"].to_numpy()
minutes, flights = np.unique(air_time, return_counts=True)
print(f"{flights.sum()} flights, in a table of {len(minutes)} rows")

# %% [markdown]
# ## The table
#
# Every function below takes its data in the same form.
#
# - `values` is a NumPy array of distinct numbers $y_i$, **in any order**.
# - `counts` is a NumPy array of positive numbers $n_i$, which say how many times each value counts. They
#   **need not be whole numbers**, since a survey may let one flight stand for 2.5 others. So you cannot
#   simply write the sample out.
#
# The total is $n = \sum_i n_i$, and the mean is $\bar y = \sum_i n_i y_i / n$. The content $c$ lies strictly
# between 0 and 1, and the tilt $\delta$ is called `tilt` in the code.
#
# ## Part 1: The loss (3 marks)
#
# The two ends of the interval are called the **roots**, $a$ and $b$. The product $e_i = (y_i - a)(y_i - b)$
# is negative for a value between them, and positive for a value outside. The **check function** $\rho_c(e)$
# is $c\,e$ when $e \ge 0$, and $(c - 1)\,e$ when $e < 0$. One observation $y$ has the loss
#
# $$
# \ell(a, b; y) = \rho_c\{(y - a)(y - b)\} - c\,\delta\,(a + b - 2y) .
# $$
#
# Write `loss(values, counts, a, b, c, tilt)`, which returns the total loss $R_n(a, b)$ of all the
# observations in the table, as one number. It is a sum and not a mean. The roots may come in either order.


# %% role="answer"
def loss(values, counts, a, b, c, tilt):
    ### BEGIN SOLUTION
    e = (values - a) * (values - b)
    return counts @ (e * (c - (e < 0)) - c * tilt * (a + b - 2 * values))
    ### END SOLUTION


# %% role="check"
@self_check(part=1)
def check_part_1():
    values, counts = np.array([0.0, 2, 6]), np.array([1.0, 2, 1])
    # With roots 1 and 4 the products are 4, -2 and 10, so the losses are 3, 0.5 and 7.5.
    expect(loss(values, counts, 1, 4, 0.75, 0), 11.5)
    expect(loss(values, counts, 1, 5, 0.75, 1), 6)


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def without_a_tilt():
    rng = np.random.default_rng(31)
    for c in (0.3, 0.5, 0.9):
        values, counts = oracles.random_table(rng)
        for a, b in [(1.1, 12.3), (12.3, 1.1), (values[0], values[1]), (4, 4)]:
            case = (values, counts, a, b, c, 0)
            compare(loss, oracles.loss, case)


### END HIDDEN TESTS


# %% marks=2
### BEGIN HIDDEN TESTS
@hidden_test()
def with_a_tilt():
    rng = np.random.default_rng(32)
    for c, tilt in [(0.3, 1.5), (0.6, -2.0), (0.9, 0.25)]:
        values, counts = oracles.random_table(rng)
        for a, b in [(1.1, 12.3), (9.0, -7.5)]:
            case = (values, counts, a, b, c, tilt)
            compare(loss, oracles.loss, case)


### END HIDDEN TESTS

# %% [markdown]
# ## Part 2: The tilt of a window (3 marks)
#
# Which interval does that loss aim at? To say so, we need to slide a window along the table. The lecture
# drew the sorted values as bars of equal width, but now some values count for more than others. So we cut
# the line from 0 to 1 into one **stretch** for each value, from the smallest value to the largest, and make
# each stretch as long as that value's share, $n_i / n$.
#
# A window from $u$ to $u + c$ covers some stretches in full, and may cover one in part
# at each end. Its **retained mean** is the mean of the values, each weighted by the length of its stretch
# that the window covers. Its **tilt** is the retained mean less $\bar y$.
#
# For example, the values 0, 2 and 6 with the counts 1, 2 and 1 have the stretches $[0, 0.25]$,
# $[0.25, 0.75]$ and $[0.75, 1]$, and the mean 2.5. The window from 0.4 to 0.9 covers 0.35 of the second
# stretch and 0.15 of the third. So its retained mean is $(0.35 \times 2 + 0.15 \times 6)/0.5 = 3.2$, and its
# tilt is 0.7.
#
# Write `window_tilt(values, counts, u, c)`, which returns the tilt, for any $u$ from 0 to $1 - c$.


# %% role="answer"
def window_tilt(values, counts, u, c):
    ### BEGIN SOLUTION
    order = np.argsort(values)
    values, shares = values[order], counts[order] / counts.sum()
    edges = np.append(0, np.cumsum(shares))
    covered = np.diff(np.clip(edges, u, u + c))
    return covered @ values / c - shares @ values
    ### END SOLUTION


# %% role="check"
@self_check(part=2)
def check_part_2():
    values, counts = np.array([0.0, 2, 6]), np.array([1.0, 2, 1])
    expect(window_tilt(values, counts, 0.4, 0.5), 0.7)
    expect(window_tilt(values, counts, 0, 0.5), -1.5)


# %% marks=2
### BEGIN HIDDEN TESTS
@hidden_test()
def sorted_tables():
    rng = np.random.default_rng(33)
    for c in (0.4, 0.8, 0.95):
        values, counts = oracles.random_table(rng)
        for u in np.linspace(0, 1 - c, 5):
            case = (np.sort(values), counts, u, c)
            compare(window_tilt, oracles.window_tilt, case)


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def any_order_and_a_window_within_one_stretch():
    rng = np.random.default_rng(34)
    for size, u, c in [(9, 0.1, 0.7), (4, 0.52, 0.01), (1, 0.2, 0.5)]:
        case = (*oracles.random_table(rng, size), u, c)
        compare(window_tilt, oracles.window_tilt, case)


### END HIDDEN TESTS

# %% [markdown]
# ## Part 3: The exact fit (3 marks)
#
# Chapter 7 proves that we can minimise the loss without evaluating it. Slide the window until its tilt is
# $\delta$. The smallest and the largest value that it then covers, in full or in part, are roots that
# minimise the loss. The tilt never falls as $u$ rises, so a solver such as `optimize.brentq` can find $u$.
#
# The lowest window and the highest have the least and the greatest tilt, and these bound the table's **tilt
# range**. For a tilt outside it the loss has no minimum.
#
# Write `exact_fit(values, counts, c, tilt)`, which returns roots `(a, b)` that minimise the loss.
#
# - Both roots are values of the table, and $a \le b$. If several such pairs minimise the loss, any will do.
#   In particular, if an end of the window falls on the border between two stretches, either value will do.
# - Raise a `ValueError` if the tilt is outside the range. We shall not try a tilt exactly on its edge.


# %% role="answer"
def exact_fit(values, counts, c, tilt):
    ### BEGIN SOLUTION
    def excess(u):
        return window_tilt(values, counts, u, c) - tilt

    if excess(0) > 0 or excess(1 - c) < 0:
        raise ValueError(f"no window of content {c} has the tilt {tilt}")
    u = optimize.brentq(excess, 0, 1 - c)
    order = np.argsort(values)
    edges = np.append(0, np.cumsum(counts[order])) / counts.sum()
    kept = values[order][np.diff(np.clip(edges, u, u + c)) > 1e-9]
    return kept[0], kept[-1]
    ### END SOLUTION


# %% role="check"
@self_check(part=3)
def check_part_3():
    values, counts = np.array([0.0, 2, 6]), np.array([1.0, 2, 1])
    expect(exact_fit(values, counts, 0.5, 0.7), (2, 6))  # the example of Part 2
    expect(exact_fit(values, counts, 0.5, -1), (0, 2))
    expect_error(exact_fit, values, counts, 0.5, -2)


# %% marks=2
### BEGIN HIDDEN TESTS
@hidden_test("loss", "window_tilt")
def does_as_well_as_a_search_of_all_pairs():
    rng = np.random.default_rng(35)
    for c in (0.3, 0.5, 0.8, 0.9) * 3:
        values, counts = oracles.random_table(rng, 12)
        tilt = oracles.window_tilt(values, counts, rng.uniform(0, 1 - c), c)
        a, b = exact_fit(values.copy(), counts.copy(), c, tilt)
        assert a <= b and a in values and b in values, (a, b)
        best = oracles.best_pair(values, counts, c, tilt)
        least = oracles.loss(values, counts, *best, c, tilt)
        agree(oracles.loss(values, counts, a, b, c, tilt), least)


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test("loss", "window_tilt")
def refuses_only_tilts_outside_the_range():
    values, counts = oracles.random_table(np.random.default_rng(36))
    values.sort()
    for u in (0, 0.3):
        edge = oracles.window_tilt(values, counts, u, 0.7)
        refuses(exact_fit, values, counts, 0.7, 1.02 * edge)
        exact_fit(values, counts, 0.7, 0.98 * edge)


### END HIDDEN TESTS

# %% [markdown]
# ## Part 4: One step of ECM (5 marks)
#
# Sliding a window works only while every observation has the same roots. ECM is slower, but it carries over
# to roots that depend on a predictor, so it is worth learning on a case where we can check it. We use the
# lecture's short form of it, and all that you need is below. (If you compare it with chapter 7, take that
# chapter's learning rate to be $\omega = 1$, leave out its penalty, and do not standardise the values.)
#
# The loss has a corner wherever a root crosses a value. The **E step** gets round this by giving each value
# a weight, computed from its product $\tilde e_i$ at the present roots:
#
# $$
# w_i = \frac{1}{2 \max(|\tilde e_i|,\ \text{floor})} .
# $$
#
# The floor is a small positive number, which keeps the weight finite when a root lands on a value. With the
# weights held fixed, the loss is replaced by a smooth stand-in, the **surrogate**
#
# $$
# S(a, b) = \sum_i n_i \Bigl\{ \tfrac12 w_i\, e_i^2 + (c - \tfrac12)\, e_i - c\,\delta\,(a + b) \Bigr\} ,
# $$
#
# in which $e_i = (y_i - a)(y_i - b)$ still varies with the roots. It is a quadratic in either root when the
# other is fixed, and the **CM step** minimises it over one root at a time.
#
# **(a)** Write `ecm_weights(values, a, b, floor)`, which returns the array of the $w_i$ at the roots `a` and
# `b`, in the order of `values`. (1 mark)
#
# **(b)** Write `best_root(values, counts, w, other, c, tilt)`, which returns the $a$ that minimises
# $S(a, b)$ when $b$ is fixed at `other` and the weights are the array `w`. Find a formula by setting
# $\partial S/\partial a$ to zero, as the lecture does for the case in which every $n_i$ is 1. Since $S$
# treats its two roots alike, the same function also gives the best $b$ for a fixed $a$. (2 marks)
#
# **(c)** Write `ecm_step(values, counts, a, b, c, tilt, floor)`, which returns the new `(a, b)`. It computes
# the weights once, at the roots given. It then updates $a$, and finally updates $b$, using the *new* $a$ and
# the *same* weights. Do not sort the two roots. (2 marks)


# %% role="answer"
def ecm_weights(values, a, b, floor):
    ### BEGIN SOLUTION
    return 1 / (2 * np.maximum(np.abs((values - a) * (values - b)), floor))
    ### END SOLUTION


# %% role="answer"
def best_root(values, counts, w, other, c, tilt):
    ### BEGIN SOLUTION
    A = values - other
    eta = counts @ (w * A**2 * values + (c - 0.5) * A + c * tilt)
    return eta / (counts @ (w * A**2))
    ### END SOLUTION


# %% role="answer"
def ecm_step(values, counts, a, b, c, tilt, floor):
    ### BEGIN SOLUTION
    w = ecm_weights(values, a, b, floor)
    a = best_root(values, counts, w, b, c, tilt)
    b = best_root(values, counts, w, a, c, tilt)
    return a, b
    ### END SOLUTION


# %% role="check"
@self_check(part=4)
def check_part_4():
    # The step that chapter 7 takes by hand, in which every count is 1.
    values, ones = np.array([0.0, 2, 5]), np.ones(3)
    w = np.array([1 / 8, 1 / 4, 1 / 8])
    expect(ecm_weights(values, 1, 4, 1e-8), w)
    expect(best_root(values, ones, w, 4, 0.5, 0), 0.84)
    expect(ecm_step(values, ones, 1, 4, 0.5, 0, 1e-8), (0.84, 4.440), 1e-3)
    # Now with counts, another content and a tilt.
    expect(best_root(values, np.array([1.0, 3, 2]), w, 4, 0.75, 1), 9.75 / 5.25)


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def the_weights():
    values, _ = oracles.random_table(np.random.default_rng(37))
    for a, b, floor in [(1.1, 12.3, 1e-8), (values[2], 3.3, 1e-4), (9.1, 0.4, 30)]:
        case = (values, a, b, floor)
        compare(ecm_weights, oracles.ecm_weights, case)


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def the_best_root_without_a_tilt():
    rng = np.random.default_rng(38)
    for c in (0.3, 0.5, 0.9):
        case = (*oracles.random_table(rng), rng.random(9), rng.uniform(0, 15), c, 0)
        compare(best_root, oracles.best_root, case, 1e-6)


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def the_best_root_with_a_tilt():
    rng = np.random.default_rng(39)
    for c, tilt in [(0.3, 2.0), (0.5, -1.5), (0.9, 0.4)]:
        case = (
            *oracles.random_table(rng),
            rng.random(9),
            rng.uniform(0, 15),
            c,
            tilt,
        )
        compare(best_root, oracles.best_root, case, 1e-6)


### END HIDDEN TESTS


# %% marks=2
### BEGIN HIDDEN TESTS
@hidden_test("ecm_weights", "best_root")
def the_whole_step():
    rng = np.random.default_rng(40)
    for c, tilt, floor in [(0.6, 0, 1e-8), (0.8, -0.5, 1e-8), (0.4, 1.0, 20)]:
        for a, b in [(1.1, 12.3), (14.6, 2.2)]:
            case = (*oracles.random_table(rng), a, b, c, tilt, floor)
            compare(ecm_step, oracles.ecm_step, case, 1e-6)


### END HIDDEN TESTS

# %% [markdown]
# ## Part 5: The loop (3 marks)
#
# Without the floor, a step could never raise the loss. With it, a step occasionally does, so we shorten each
# move until the loss really falls. This is called **backtracking**.
#
# Write `ecm_path(values, counts, start, c, tilt, floor, iterations)`. It begins at the pair of roots `start`,
# and repeats the following at most `iterations` times.
#
# 1. Let the *move* be the pair that `ecm_step` returns, less the present pair of roots.
# 2. Try adding the whole move to the present roots, then a half of it, then a quarter, and so on down to
#    $2^{-20}$ of it. Go to the first of these 21 pairs whose `loss` is *strictly* less than the present loss.
# 3. If none of them is, stay where you are, and end the loop.
#
# Return all the pairs at which you have stood, beginning with `start`, as a list of pairs or an array with
# two columns. So a path of three moves has four rows. Do not sort the roots within a pair.


# %% role="answer"
def ecm_path(values, counts, start, c, tilt, floor, iterations):
    ### BEGIN SOLUTION
    path = [np.array(start, dtype=float)]
    for _ in range(iterations):
        roots = path[-1]
        present = loss(values, counts, *roots, c, tilt)
        move = np.subtract(ecm_step(values, counts, *roots, c, tilt, floor), roots)
        for halvings in range(21):
            tried = roots + move / 2**halvings
            if loss(values, counts, *tried, c, tilt) < present:
                path.append(tried)
                break
        else:
            break
    return np.array(path)
    ### END SOLUTION


# %% role="check"
@self_check(part=5)
def check_part_5():
    values, ones = np.array([0.0, 2, 5]), np.ones(3)
    path = ecm_path(values, ones, (1, 4), 0.5, 0, 1e-8, 1)
    expect(path, [(1, 4), (0.84, 4.440)], 1e-3)
    # With a floor of 50, the whole move and its half go uphill, but a quarter goes down.
    path = ecm_path(values, ones, (1, 4), 0.75, 0, 50.0, 1)
    expect(path, [(1, 4), (-0.583, 4.609)], 1e-3)
    # The roots 0 and 5 already minimise the loss at c = 0.75, so no move can lower it.
    expect(ecm_path(values, ones, (0, 5), 0.75, 0, 1.0, 10), [(0, 5)])


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test("loss", "ecm_weights", "best_root", "ecm_step")
def takes_the_steps_in_turn():
    rng = np.random.default_rng(41)
    for iterations in (0, 1, 4):
        table = oracles.random_table(rng)
        case = (*table, (4.1, 7.3), 0.7, -0.3, 1e-8, iterations)
        compare(ecm_path, oracles.ecm_path, case, 1e-5)


### END HIDDEN TESTS


# %% marks=2
### BEGIN HIDDEN TESTS
@hidden_test("loss", "ecm_weights", "best_root", "ecm_step")
def backtracks_and_stops():
    # With such high floors, a whole move often goes uphill.
    rng = np.random.default_rng(42)
    for floor in (40.0, 200.0, 2000.0) * 3:
        table = oracles.random_table(rng)
        case = (*table, (4.1, 7.3), 0.8, 0.2, floor, 6)
        compare(ecm_path, oracles.ecm_path, case, 1e-5)


### END HIDDEN TESTS

# %% [markdown]
# ## Part 6: What does it mean? (3 marks)
#
# Each question is worth one mark. You may add cells for any working.
#
# **(a)** A population is uniform between 40 and 60 minutes. What is the lower end, in minutes, of its
# mean-tilted interval with content 0.8 and a tilt of $-1.5$ minutes? Answer with a number.
#
# **(b)** The analysts fit the table `minutes`, `flights` at content 0.8 with no tilt. The fit counts the
# flights on its two roots only in part, but a real range accepts every flight whose time equals one of its
# ends. What share of all the flights lies between the roots, with both included? Answer with a number
# between 0 and 1, correct to three decimal places.
#
# **(c)** Suppose that we fit a large sample of independent values from a continuous law, at content 0.8.
# What can we say about the share of the *population* between the roots? Answer with one letter, such as `"E"`.
#
# - **A.** It is exactly 0.8, because the fit balances.
# - **B.** It is at least 0.8 in 95% of samples, provided that ECM has converged.
# - **C.** It is at least 0.8 if the tilt is zero, but may be less otherwise.
# - **D.** It is near 0.8, and may well be less.

# %% role="answer"
answer_a = None
answer_b = None
answer_c = None
### BEGIN SOLUTION
answer_a = (
    50 - 1.5 - 8
)  # the window is 16 wide, and its middle is its retained mean
lower, upper = exact_fit(minutes, flights, 0.8, 0)
answer_b = np.mean((lower <= air_time) & (air_time <= upper))
answer_c = "D"  # a fit is an estimate, and not a tolerance interval
### END SOLUTION


# %% role="check"
@self_check(part=6)
def check_part_6():
    # This checks only the form of your answers, and not whether they are right.
    if any(answer is None for answer in (answer_a, answer_b, answer_c)):
        raise NotImplementedError
    assert 40 <= answer_a <= 60, "(a) must be between 40 and 60"
    assert 0 <= answer_b <= 1, "(b) must be between 0 and 1"
    assert answer_c in ("A", "B", "C", "D"), "(c) must be one capital letter"


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def question_a():
    agree(answer_a, 40.5, 0.001)


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def question_b():
    from mtilib import datasets

    y = datasets.air_time()["air_time"]
    roots = oracles.best_pair(*np.unique(y, return_counts=True), 0.8, 0)
    agree(answer_b, y.between(*roots).mean(), 0.001)


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def question_c():
    assert answer_c.strip().upper() == "D"


### END HIDDEN TESTS

# %% [markdown]
# ## Back to the analysts
#
# This section carries no marks, and runs once Parts 1 to 5 pass. Your code fits three ranges to the air
# times. The first has no tilt. The second cuts 10% from below, and so also 10% from above. The third slides
# further down, and cuts 5% from below and 15% from above. Your code finds each exactly, and again by ECM
# from a poor start.


# %% role="show"
def answer_the_analysts():
    tilts = {
        "mean-preserving": 0.0,
        "10% cut from below": window_tilt(minutes, flights, 0.1, 0.8),
        "5% cut from below": window_tilt(minutes, flights, 0.05, 0.8),
    }
    print(f"The average of all the flights is {air_time.mean():.2f} minutes.\n")
    print(f"{'tilt':>26}{'exact fit':>12}{'width':>7}{'ECM':>17}{'moves':>7}")
    for name, tilt in tilts.items():
        a, b = exact_fit(minutes, flights, 0.8, tilt)
        path = ecm_path(minutes, flights, (46.5, 50.5), 0.8, tilt, 1e-8, 2000)
        exact, by_ecm = f"{a:g} to {b:g}", "{:.2f} to {:.2f}".format(*path[-1])
        print(f"{name:<19}{tilt:>7.2f}{exact:>12}{b - a:>7g}{by_ecm:>17}", end="")
        print(f"{len(path) - 1:>7}")
    fit = mtilib.fit_mti(air_time, content=0.8)
    print(f"\nWith no tilt, the library fits {fit.lower:g} to {fit.upper:g}.")


if all(outcomes.get(part) == "passes" for part in range(1, 6)):
    answer_the_analysts()
else:
    print("Come back to this cell when Parts 1 to 5 pass their self-checks.")

# %% [markdown]
# The tilt is the bias, in minutes, of the average that the analysts would report, if they counted the
# flights on the roots in part. So the first row answers the first half of their question, and the others
# show how much width a given bias saves. The roots are whole minutes, so a further bias may move the range
# without shortening it. Did ECM reach the exact fit each time? Remember too that these ranges are
# estimates. None of them promises to hold 80% of next year's flights.
