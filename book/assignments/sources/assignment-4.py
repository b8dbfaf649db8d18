# %% [markdown]
# # Assignment 4: A study of your own
#
# A relief fund can afford to survey 100 households, and wants a range that holds 90% of all incomes with 95%
# confidence. It has been offered four methods, two with a guarantee for every population and two without.
# **Which of them keep the promise on real incomes, which is the shortest, and how sure can a simulation make
# us of either answer?**
#
# You will build a small validation study. It treats a real column as the population, gives the same samples
# to every method, and reports each result with its **Monte Carlo error**, which is the error that comes from
# having simulated only finitely many samples.
#
# The assignment goes with lecture 4, and with chapters 11 and 12 of the book, "The validation study" and "On
# real data". It is worth 20 marks, and should take about three hours.

# %%
import numpy as np
from scipy import stats

import mtilib
from mtilib import datasets

PARTS = 6
income = datasets.engel()["income"].to_numpy()
print(
    f"{len(income)} incomes, from {income.min():.0f} to {income.max():.0f} francs"
)

# %% [markdown]
# ## Part 1: Two standard errors (3 marks)
#
# A study draws $B$ samples, which are called **replications**, and reports rates and means over them. We
# begin with the standard error of each, since everything later depends on these.
#
# **(a)** Write `rate_and_error(hits)`. Its argument is a list or an array of $B \ge 1$ values, each `True` or
# `False`. It returns the share $p$ that are `True`, and the standard error $\sqrt{p(1 - p)/B}$. (1 mark)
#
# **(b)** Write `mean_and_error(x)`. Its argument is a list or an array of numbers, in which NaN marks a
# replication that gave no result. Leave those out, and suppose that $m$ numbers remain. Return their mean,
# and its standard error $s/\sqrt{m}$, where $s$ is their standard deviation with the divisor $m - 1$. If
# $m = 1$, the standard error is NaN. If $m = 0$, both results are NaN. (2 marks)


# %% role="answer"
def rate_and_error(hits):
    ### BEGIN SOLUTION
    p = np.mean(hits)
    return p, np.sqrt(p * (1 - p) / len(hits))
    ### END SOLUTION


# %% role="answer"
def mean_and_error(x):
    ### BEGIN SOLUTION
    x = np.asarray(x, dtype=float)
    x = x[~np.isnan(x)]
    if len(x) < 2:
        return (x[0] if len(x) else np.nan), np.nan
    return x.mean(), x.std(ddof=1) / np.sqrt(len(x))
    ### END SOLUTION


# %% role="check"
@self_check(part=1)
def check_part_1():
    expect(rate_and_error([True] * 90 + [False] * 10), (0.9, 0.03))
    expect(mean_and_error([1, 3]), (2, 1))
    expect(mean_and_error([4, np.nan]), (4, np.nan))


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def the_error_of_a_rate():
    rng = np.random.default_rng(51)
    for hits in (rng.random(7) < 0.5, (rng.random(300) < 0.9).tolist(), [True] * 5):
        agree(rate_and_error(hits), oracles.rate_and_error(hits))


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def the_error_of_a_mean():
    rng = np.random.default_rng(52)
    for x in (rng.normal(size=5), rng.gamma(2, size=80).tolist(), [3, 3, 3]):
        agree(mean_and_error(x), oracles.mean_and_error(x))


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def missing_results_are_left_out():
    gappy = np.array([2.5, np.nan, 7, 1, np.nan, np.nan, 4])
    for x in (gappy, [np.nan, -2.0], [np.nan, np.nan]):
        agree(mean_and_error(x), oracles.mean_and_error(x))


### END HIDDEN TESTS

# %% [markdown]
# ## Part 2: Is a rate really too low? (4 marks)
#
# A standard error is a poor guide near a rate of 1. If all $B$ replications succeed, it is zero, although we
# cannot be certain that the method never fails. The **Clopper-Pearson interval** does better. Given $S$
# successes in $B$ replications, it rules out each true rate $p$ that would make the result too surprising.
# We choose a small `error` $\varepsilon$, and spend half of it on each side.
#
# - The lower limit is the $p$ at which $\Pr\{\text{Binomial}(B, p) \ge S\} = \varepsilon/2$. It is 0 if $S = 0$.
# - The upper limit is the $p$ at which $\Pr\{\text{Binomial}(B, p) \le S\} = \varepsilon/2$. It is 1 if $S = B$.
#
# **(a)** Write `clopper_pearson(successes, B, error)`, which returns `(lower, upper)`, correct to six decimal
# places. You may solve the two equations numerically. Or you may use the fact, from chapter 2, that the lower
# limit is the $\varepsilon/2$ quantile of the Beta$(S,\ B - S + 1)$ law. The upper limit for the rate of
# success is then one minus the lower limit for the rate of failure. (2 marks)
#
# A study judges many rates at once, and each verdict has its own chance of being wrong. By Bonferroni's
# inequality, we can keep the chance of *any* wrong verdict within `error` by sharing it equally among them.
#
# **(b)** Write `verdict(successes, B, confidence, error, comparisons)`. Here `confidence` is the rate that
# the method promises, such as 0.95, and `comparisons` is the number of verdicts that share the total `error`.
# Compute the Clopper-Pearson interval with this verdict's share of the error. Return the string `"below"` if
# the whole interval is below `confidence`, `"above"` if the whole interval is above it, and `"undecided"`
# otherwise. (2 marks)


# %% role="answer"
def clopper_pearson(successes, B, error):
    ### BEGIN SOLUTION
    def lower_limit(S):
        return stats.beta.ppf(error / 2, S, B - S + 1) if S > 0 else 0.0

    return lower_limit(successes), 1 - lower_limit(B - successes)
    ### END SOLUTION


# %% role="answer"
def verdict(successes, B, confidence, error, comparisons):
    ### BEGIN SOLUTION
    lower, upper = clopper_pearson(successes, B, error / comparisons)
    if upper < confidence:
        return "below"
    return "above" if lower > confidence else "undecided"
    ### END SOLUTION


# %% role="check"
@self_check(part=2)
def check_part_2():
    # For one success in two, the equations are 1 - (1 - p)^2 = 0.19 and 1 - p^2 = 0.19.
    expect(clopper_pearson(1, 2, 0.38), (0.1, 0.9))
    expect(clopper_pearson(2, 2, 0.5), (0.5, 1))
    expect(verdict(900, 1000, 0.95, 0.05, 1), "below")
    expect(verdict(946, 1000, 0.95, 0.05, 1), "undecided")


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def ordinary_limits():
    for case in [(7, 20, 0.05), (946, 1000, 0.01), (1, 50, 0.2), (49, 50, 0.001)]:
        compare(clopper_pearson, oracles.clopper_pearson, case, 1e-6)


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def no_successes_or_no_failures():
    for case in [(0, 30, 0.05), (200, 200, 0.01), (0, 1, 0.1), (1, 1, 0.1)]:
        compare(clopper_pearson, oracles.clopper_pearson, case, 1e-6)


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test("clopper_pearson")
def a_single_verdict():
    for successes in range(165, 201):
        case = (successes, 200, 0.9, 0.1, 1)
        assert verdict(*case) == oracles.verdict(*case), case


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test("clopper_pearson")
def verdicts_that_share_the_error():
    for successes in range(455, 495):
        case = (successes, 500, 0.95, 0.05, 12)
        assert verdict(*case) == oracles.verdict(*case), case


### END HIDDEN TESTS

# %% [markdown]
# ## Part 3: Running the methods (4 marks)
#
# To know an interval's true content we must know the population. So we declare a real column to *be* the
# population, with every entry equally likely, and draw from it **with replacement**. The draws are then
# independent, as the guarantees require. We give each sample to all the methods, which is called **pairing**,
# so that much of the luck cancels when we compare them.
#
# Write `run_case(population, n, methods, B, rng)`.
#
# - `population` is a NumPy array, which may contain ties. Draw $B$ independent samples of $n$ values from it.
#   All your random numbers must come from the NumPy `Generator` `rng`.
# - `methods` is a dictionary from names to functions. Call each function once on each sample, as `method(y)`
#   with `y` a NumPy array. It returns `(lower, upper)`, or `None` if it can give no interval.
# - The methods are other people's code, and some of them overwrite the array that they are given. That must
#   not affect what the other methods receive.
# - Return a dictionary with the same names. Each entry is an array with $B$ rows and two columns, in which row
#   $i$ holds that method's ends for sample $i$, or two NaNs if it gave no interval.


# %% role="answer"
def run_case(population, n, methods, B, rng):
    ### BEGIN SOLUTION
    ends = {name: np.full((B, 2), np.nan) for name in methods}
    for i in range(B):
        y = rng.choice(population, size=n, replace=True)
        for name, method in methods.items():
            interval = method(y.copy())
            if interval is not None:
                ends[name][i] = interval
    return ends
    ### END SOLUTION


# %% role="check"
@self_check(part=3)
def check_part_3():
    methods = {
        "range": lambda y: (y.min(), y.max()),
        "wider": lambda y: (y.min() - 1, y.max() + 1),
        "never": lambda y: None,
    }
    ends = run_case(np.arange(100.0), 5, methods, 3, np.random.default_rng(1))
    expect(np.shape(ends["range"]), (3, 2))
    expect(np.subtract(ends["wider"], ends["range"]), [(-1, 1)] * 3)  # pairing
    expect(ends["never"], np.full((3, 2), np.nan))


# %% marks=2
### BEGIN HIDDEN TESTS
@hidden_test()
def draws_independent_values_from_rng():
    def samples_from(seed):
        seen = []

        def spy(y):
            seen.append(np.array(y))
            return 0.0, 1.0

        population = np.array([2.5, 7.0, 2.5, 11.0, 2.5, 4.0])
        run_case(population, 4, {"spy": spy}, 1500, np.random.default_rng(seed))
        return np.array(seen)

    seen = samples_from(53)
    agree(seen.shape, (1500, 4))
    values, counts = np.unique(seen, return_counts=True)
    agree(values, [2.5, 4, 7, 11])
    # Five standard errors, or a little more.
    agree(counts / seen.size, np.array([3, 1, 1, 1]) / 6, 0.033)
    agree(np.mean((seen == 2.5).all(axis=1)), 1 / 16, 0.032)
    assert np.array_equal(seen, samples_from(53)), "one seed gave two results"
    assert not np.array_equal(seen, samples_from(54)), "two seeds gave one result"


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def pairs_the_samples_even_if_a_method_overwrites_them():
    def careless(y):
        ends = y.min(), y.sum()
        y[:] = -1
        return ends

    methods = dict.fromkeys(["first", "second", "third"], careless)
    ends = run_case(np.arange(50.0), 8, methods, 20, np.random.default_rng(55))
    assert np.min(ends["first"]) >= 0 and np.ptp(ends["first"], axis=0).all()
    agree(ends["second"], ends["first"])
    agree(ends["third"], ends["first"])


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def records_each_result_in_its_row():
    given = []

    def fussy(y):
        ends = (y.min() - 0.5, y.max() + 0.25) if y.sum() % 2 else None
        given.append(ends or (np.nan, np.nan))
        return ends

    ends = run_case(
        np.arange(50), 8, {"fussy": fussy}, 30, np.random.default_rng(56)
    )
    assert list(ends) == ["fussy"] and len(given) == 30
    agree(ends["fussy"], given)


### END HIDDEN TESTS

# %% [markdown]
# ## Part 4: Summarising one method (4 marks)
#
# The true content of an interval is now the share of the entries of `population` that lie in it, with both
# ends included. A replication is a **hit** if that share is at least $c$. A replication with no interval
# counts as a miss, for otherwise a method could look reliable by declining the hard samples. It has no width,
# however, and so it cannot count towards the mean width.
#
# Write `summarise(population, ends, c)`, where `ends` is one method's array from Part 3. Return a dictionary
# with these five keys.
#
# | Key | Value |
# |---|---|
# | `"hits"` | the number of hits |
# | `"attainment"` | the share of the replications that are hits |
# | `"attainment_se"` | its standard error, as in Part 1(a) |
# | `"width_mean"` | the mean width of the intervals that were given |
# | `"width_se"` | its standard error, as in Part 1(b) |


# %% role="answer"
def summarise(population, ends, c):
    ### BEGIN SOLUTION
    lower, upper = np.transpose(ends)
    # Every comparison with NaN is false, so a missing interval holds nothing.
    inside = (lower[:, None] <= population) & (population <= upper[:, None])
    hits = inside.mean(axis=1) >= c
    attainment, attainment_se = rate_and_error(hits)
    width_mean, width_se = mean_and_error(upper - lower)
    return {
        "hits": int(hits.sum()),
        "attainment": attainment,
        "attainment_se": attainment_se,
        "width_mean": width_mean,
        "width_se": width_se,
    }
    ### END SOLUTION


# %% role="check"
@self_check(part=4)
def check_part_4():
    # These intervals hold 4, 3, 2 and 1 of the five entries.
    ends = np.array([[1.0, 4], [2, 3], [3, 9], [5, 9]])
    summary = summarise(np.array([1.0, 2, 2, 3, 9]), ends, 0.5)
    expect(summary["hits"], 2)
    expect((summary["attainment"], summary["attainment_se"]), (0.5, 0.25))
    expect((summary["width_mean"], summary["width_se"]), (3.5, 1.041), 1e-3)


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test("rate_and_error", "mean_and_error")
def counts_hits_with_both_ends_included():
    rng = np.random.default_rng(57)
    population = rng.integers(0, 20, 32) * 1.0
    for c in (0.625, 0.75, 0.875):
        ends = oracles.random_ends(rng, 60, missing=0)
        hits = oracles.hits_of(population, ends, c)
        summary = summarise(population.copy(), ends, c)
        agree((summary["hits"], summary["attainment"]), (sum(hits), np.mean(hits)))


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test("rate_and_error", "mean_and_error")
def the_errors_when_every_sample_has_an_interval():
    rng = np.random.default_rng(58)
    population, ends = rng.uniform(0, 20, 47), oracles.random_ends(rng, 25, 0)
    summary = summarise(population.copy(), ends.copy(), 0.75)
    hits = oracles.hits_of(population, ends, 0.75)
    agree(summary["attainment_se"], oracles.rate_and_error(hits)[1])
    widths = oracles.mean_and_error(np.diff(ends).ravel())
    agree((summary["width_mean"], summary["width_se"]), widths)


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test("rate_and_error", "mean_and_error")
def a_missing_interval_is_a_miss():
    rng = np.random.default_rng(59)
    population, ends = rng.uniform(0, 20, 47), oracles.random_ends(rng, 40, 9)
    summary = summarise(population.copy(), ends.copy(), 0.7)
    wanted = oracles.rate_and_error(oracles.hits_of(population, ends, 0.7))
    agree((summary["attainment"], summary["attainment_se"]), wanted)


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test("rate_and_error", "mean_and_error")
def a_missing_interval_has_no_width():
    rng = np.random.default_rng(60)
    for missing in (9, 40):
        ends = oracles.random_ends(rng, 40, missing)
        summary = summarise(rng.uniform(0, 20, 47), ends.copy(), 0.7)
        wanted = oracles.mean_and_error(np.diff(ends).ravel())
        agree((summary["width_mean"], summary["width_se"]), wanted)


### END HIDDEN TESTS

# %% [markdown]
# ## Part 5: Comparing two methods (2 marks)
#
# Is one method shorter than another? It is tempting to subtract their mean widths, and to combine the two
# standard errors as if they were independent. But the methods saw the same samples, so their widths tend to
# rise and fall together, and that formula usually overstates the error. The remedy is to subtract first,
# within each replication, and then to treat the differences as one list of numbers.
#
# Write `width_difference(first, second)`, whose arguments are two methods' arrays from one run of Part 3. It
# returns the mean of the first method's width less the second's, and the standard error of that mean, as in
# Part 1(b). Use only the replications in which *both* methods gave an interval.


# %% role="answer"
def width_difference(first, second):
    ### BEGIN SOLUTION
    return mean_and_error(np.diff(first).ravel() - np.diff(second).ravel())
    ### END SOLUTION


# %% role="check"
@self_check(part=5)
def check_part_5():
    first, second = np.array([[0.0, 10], [0, 50]]), np.array([[0.0, 11], [1, 54]])
    expect(width_difference(first, second), (-2, 1))


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test("mean_and_error")
def subtracts_within_each_replication():
    rng = np.random.default_rng(61)
    first = oracles.random_ends(rng, 30, missing=0)
    extra = rng.random(30)
    second = first + np.outer(extra, [-0.25, 0.75])
    agree(width_difference(first, second), oracles.mean_and_error(-extra))


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test("mean_and_error")
def needs_both_intervals():
    rng = np.random.default_rng(62)
    first, second = (oracles.random_ends(rng, 30, missing=6) for _ in range(2))
    gaps = [(b - a) - (d - c) for a, b, c, d in np.hstack([first, second])]
    agree(width_difference(first, second), oracles.mean_and_error(gaps))


### END HIDDEN TESTS

# %% [markdown]
# ## Part 6: What does the evidence show? (3 marks)
#
# Each question is worth one mark. You may add cells for any working.
#
# **(a)** A method has a true attainment of exactly 0.95 in each of 72 cases. A study runs 400 replications of
# each case, and lists the cases in which the measured attainment is strictly below 0.95. What is the expected
# length of that list? Use the binomial law, and answer with a number correct to one decimal place.
#
# **(b)** A method succeeds in every one of $B$ replications. What is the smallest $B$ for which `verdict` says
# `"above"`, with `confidence=0.99`, `error=0.05` and `comparisons=4`? Answer with an integer.
#
# **(c)** A method with no theorem behind it gets the verdict `"above"` on each of eight laws, at 90/95 with
# $n = 100$. What have we learnt? Answer with one letter, such as `"E"`.
#
# - **A.** It keeps the promise for every population at $n = 100$, unless the simulation was unlucky.
# - **B.** It keeps the promise for these eight laws at $n = 100$, unless the simulation was unlucky.
# - **C.** It keeps the promise for these eight laws at every $n \ge 100$, unless the simulation was unlucky.
# - **D.** Each of its intervals for these eight laws holds at least 90% of the population.

# %% role="answer"
answer_a = None
answer_b = None
answer_c = None
### BEGIN SOLUTION
answer_a = 72 * stats.binom.cdf(379, 400, 0.95)  # 380 hits are exactly 0.95
answer_b = int(np.ceil(np.log(0.05 / 8) / np.log(0.99)))  # 0.99^B < 0.05 / (4 * 2)
answer_c = "B"  # a simulation speaks only of the cases that it ran
### END SOLUTION


# %% role="check"
@self_check(part=6)
def check_part_6():
    # This checks only the form of your answers, and not whether they are right.
    if any(answer is None for answer in (answer_a, answer_b, answer_c)):
        raise NotImplementedError
    assert 0 <= answer_a <= 72, "(a) must be between 0 and 72"
    assert answer_b == int(answer_b), "(b) must be an integer"
    assert answer_c in ("A", "B", "C", "D"), "(c) must be one capital letter"


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def question_a():
    agree(answer_a, 72 * stats.binom.sf(20, 400, 0.05), 0.1)


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def question_b():
    found = [oracles.verdict(B, B, 0.99, 0.05, 4) for B in (answer_b - 1, answer_b)]
    assert found == ["undecided", "above"] and answer_b == int(answer_b)


### END HIDDEN TESTS


# %% marks=1
### BEGIN HIDDEN TESTS
@hidden_test()
def question_c():
    assert answer_c.strip().upper() == "B"


### END HIDDEN TESTS

# %% [markdown]
# ## Back to the relief fund
#
# This section carries no marks, and runs once Parts 1 to 5 pass. Your study races the four methods on Engel's
# incomes. TCSP and Wilks's interval have a guarantee for every population. Young and Mathew's interpolation
# has none, and nor has the everyday rule of the mean plus or minus two standard deviations. The four verdicts
# share an error of 0.05.


# %% role="show"
def answer_the_fund():
    def from_library(name):
        def method(y):
            result = mtilib.tolerance_interval(y, content=0.9, method=name)
            return result.lower, result.upper

        return method

    def two_sd(y):
        return y.mean() - 2 * y.std(ddof=1), y.mean() + 2 * y.std(ddof=1)

    methods = {
        name: from_library(name) for name in ("tcsp", "wilks", "young-mathew")
    }
    methods["mean ± 2 SD"] = two_sd
    B = 2000
    ends = run_case(income, 100, methods, B, np.random.default_rng(2026))

    print(f"{'attainment':>28}{'verdict':>11}{'mean width':>13}{'less TCSP':>13}")
    for name in methods:
        found = summarise(income, ends[name], 0.9)
        rate = f"{found['attainment']:.3f} ± {found['attainment_se']:.3f}"
        word = verdict(found["hits"], B, 0.95, 0.05, len(methods))
        width = f"{found['width_mean']:.0f} ± {found['width_se']:.0f}"
        gap = "{:.0f} ± {:.0f}".format(*width_difference(ends[name], ends["tcsp"]))
        print(f"{name:<13}{rate:>15}{word:>11}{width:>13}{gap:>13}")


if all(outcomes.get(part) == "passes" for part in range(1, 6)):
    answer_the_fund()
else:
    print("Come back to this cell when Parts 1 to 5 pass their self-checks.")

# %% [markdown]
# Each ± is followed by one standard error, and the widths are in francs. Read the verdicts first, because a
# short interval is no bargain if it breaks the promise. Among the methods that keep it, which is the
# shortest, and is its lead more than two or three standard errors?
#
# A method with no guarantee may well pass here. In this population, the mean plus or minus two standard
# deviations holds well over 90% of the incomes, and with 100 values that margin covers the sampling error.
# But run that rule alone on samples of 20, and you will see it break the promise with no warning. This is
# the lesson of Part 6(c). The table is evidence about one population at one sample size, and only a theorem
# speaks for the others.
