"""The exam. Each problem is solved again from its printed question, by another road."""

import itertools
import math
import re
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from pypdf import PdfReader
from scipy import integrate, optimize, stats

import mtilib
from book import course, exam
from book.exams import documents, pool
from book.exams.problem import WORDS
from book.publish import browser

pytestmark = pytest.mark.slow

SEEDS = range(25)
SECRET = 918273645546
NUMBER = r"-?\d+(?:\.\d+)?"

draw = cache(pool.draw_problem)


def numbers(text):
    return np.array([float(x) for x in re.findall(NUMBER, text)])


class Sitting:
    """What a student can read of one problem, and a way to compare results with the key."""

    def __init__(self, problem):
        self.parts = dict(zip("abcde", problem.parts, strict=False))
        self.lines = "\n".join([problem.setting, *(part.question for part in problem.parts)])
        self.checked = set()

    def given(self, pattern):
        """The numbers at each # in the pattern, or the list of them at @."""
        text = " ".join(self.lines.replace("$", "").replace("\\ ", " ").split())
        text = re.sub(r"(?<=\d),(?=\d{3})", "", text)
        wanted = re.escape(pattern).replace(r"\#", f"({NUMBER})")
        found = re.search(wanted.replace("@", f"({NUMBER}(?:, {NUMBER})+)"), text)
        values = numbers(" ".join(found.groups()))
        return values[0] if len(values) == 1 else values

    def rows(self, label):
        lines = [line for line in self.lines.splitlines() if line.startswith(f"| {label}")]
        return [[cell.strip() for cell in line.split("|")[2:-1]] for line in lines]

    def row(self, label):
        return numbers(" ".join(itertools.chain(*self.rows(label))))

    def expect(self, letter, *results, allowed=0.0):
        """The boxed numbers must be these, to the digits that they show, and to three at least."""
        boxes = re.findall(r"\\boxed\{(.*?)\}\$", self.parts[letter].answer, re.S)
        printed = re.findall(NUMBER, " ".join(boxes))
        for text, result in zip(printed, np.hstack(results), strict=True):
            decimals = len(text.partition(".")[2])
            figures = len(re.sub(r"\D", "", text).lstrip("0"))
            rounding = 0.5 * 10.0**-decimals if decimals and figures >= 3 else 0
            assert float(text) == pytest.approx(result, abs=rounding + allowed + 1e-6)
        self.checked.add(letter)

    def says(self, letter, words):
        return words in " ".join(self.parts[letter].answer.split())


def only_best(candidates, score, margin):
    best, second = sorted(candidates, key=score)[:2]
    assert score(second) - score(best) >= margin
    return best


def holding(y, k):
    """Every interval between two of the values that holds k of them or more."""
    pairs = itertools.combinations(y, 2)
    return [(a, b) for a, b in pairs if np.sum((a <= y) & (y <= b)) >= k]


def summed_loss(y, a, b, c, tilt=0):
    products = (y - a) * (y - b)
    return np.sum(np.maximum(c * products, (c - 1) * products) - c * tilt * (a + b - 2 * y))


def least(function, low, high):
    options = {"xatol": 1e-10}
    return optimize.minimize_scalar(function, bounds=(low, high), options=options).x


@cache
def failing_walks(steps, dropped):
    """The share of all walks that get down to ``dropped``, found by listing them."""
    walks = itertools.product([1, -1], repeat=steps)
    return np.mean([np.cumsum([w.count(-1), *w]).min() <= dropped for w in walks])


def scan_law(n, k):
    d, strips = n - k, np.arange(n + 1)
    g = 2 * stats.binom.cdf(d, strips, 0.5) + (strips - 2 * d - 1) * stats.binom.pmf(d, strips, 0.5)
    return 1 - stats.binom.pmf(strips, n, 0.2) @ np.where(strips <= 2 * d + 1, 1, g)


def solve_promise(s):
    law = stats.expon(scale=s.given("(-y/#)"))
    c, confidence = s.given("content # and confidence #")
    ends = s.given("report [#, #], [#, #] and [#, #]").reshape(3, 2)
    contents = np.array([integrate.quad(law.pdf, *pair)[0] for pair in ends])
    s.expect("a", contents)
    (miss,) = np.flatnonzero(contents < c)
    assert s.says("a", f"**{('first', 'second', 'third')[miss]}**")
    assert np.abs(contents - c).min() > 0.005
    failures = stats.binom(int(s.given("there are # offices")), 1 - confidence)
    s.expect("b", failures.mean(), failures.sf(0))
    n, r = s.given("n = # values"), s.given("with r = #")
    content = stats.beta(n + 1 - 2 * r, 2 * r)
    s.expect("c", content.mean())
    assert 0.4 < content.cdf(c) < 0.6


def solve_sample_size(s):
    c, confidence = s.given("c = # at confidence #")
    sizes = np.arange(2, 999)
    one, two = (stats.beta.sf(c, sizes + 1 - gaps, gaps) for gaps in (1, 2))
    s.expect("b", sizes[one >= confidence][0])
    s.expect("d", needed := sizes[two >= confidence][0])
    candidates = s.given("one of @")
    assert needed in candidates and np.abs(two - confidence).min() > 0.0002
    half, doubled = s.given("only # measurements"), s.given("the # entries")
    assert half < needed and candidates.max() < doubled == 2 * half
    s.expect("e", stats.beta.sf(c, half - 1, 2))


def solve_shortest_window(s):
    y, k = s.given("they are @"), s.given("Take k = #")
    assert len(y) == s.given("n = #") and np.all(np.diff(y) > 0)
    s.expect("a", plain := only_best(holding(y, k), np.ptp, 1))
    assert min(holding(np.append(y[:-1], 10 * y[-1]), k), key=np.ptp) == plain
    s.expect("b", logged := only_best(holding(y, k), lambda ends: np.ptp(np.log(ends)), 0.005))
    assert logged != plain


def solve_small_sample(s):
    n, mean, sd = s.given("n = #"), s.given("bar y = #"), s.given("s = #")
    s.expect("a", stats.beta.sf(0.9, n, 1))
    s.expect("b", stats.beta.ppf(0.05, n, 1))
    factor = s.given("k_N = #")
    exact = stats.nct.ppf(0.95, n - 1, stats.norm.ppf(0.9) * n**0.5) / n**0.5
    assert factor == pytest.approx(exact, abs=5e-4)
    s.expect("c", mean - factor * sd)
    passed, objected = s.row("Test does not object"), s.row("Test objects")
    total = s.given("simulates # samples")
    assert passed.sum() + objected.sum() == total
    shares = (passed[0] + objected[0]) / total, passed[0] / passed.sum(), objected.sum() / total
    s.expect("d", shares)
    assert max(shares[:2]) < 0.92 and shares[2] < 0.5


def solve_choosing(s):
    n, time = int(s.given("n = #")), dict(zip(s.row("Rank"), s.row("Time"), strict=True))
    x, binomial, scan = s.row("$x$"), s.row(r"$\Pr\{\text"), s.row(r"$\Pr\{M_n")
    terms = [math.comb(n, i) * 0.9**i * 0.1 ** (n - i) for i in range(n + 1)]
    assert binomial == pytest.approx(np.cumsum(terms)[x.astype(int)], abs=5e-5)
    assert scan == pytest.approx([scan_law(n, k) for k in x], abs=5e-5)
    for entries in (binomial, scan):
        assert entries[0] < 0.95 < entries[-1] and np.abs(entries - 0.95).min() > 0.0009
    fixed, k = x[binomial >= 0.95][0] + 2, int(x[scan >= 0.95][0])
    s.expect("a", fixed, time[(n - fixed) / 2 + 1], time[(n + fixed) / 2])
    windows = [(time[j], time[j + k - 1]) for j in range(1, n - k + 2)]
    s.expect("b", k, only_best(windows, np.ptp, 0.4))
    s.expect("c", scan[x == fixed])
    assert k > fixed


def solve_scan_law(s):
    c, points = s.given("length c = #"), s.given("points is @")
    n, starts = len(points), np.arange(0.001, 1 - c, 0.002)
    outside = [np.sum((points < start) | (points > start + c)) for start in starts]
    walk = [level for level, _ in itertools.groupby(outside)]
    assert len(walk) - 1 == np.sum((points <= 1 - c) | (points >= c))
    s.expect("a", walk, max(np.sum((u <= points) & (points <= u + c)) for u in points))
    dropped = n - int(s.given("and k = #"))
    failing = np.array([failing_walks(steps, dropped) for steps in range(n + 1)])
    chances = stats.binom.pmf(range(n + 1), n, 2 * (1 - c))
    assert s.row("Probability") == pytest.approx([chances[:4].sum(), *chances[4:]], abs=6e-5)
    entries = np.array(s.rows("$p_N$")[0])
    missing = entries == "?"
    assert entries[~missing].astype(float) == pytest.approx(failing[3:][~missing], abs=6e-5)
    s.expect("b", failing[3:][missing], 1 - chances @ failing)


def solve_peeling(s):
    cards, steps = list(s.given("order: @")), int(s.given("Make # steps"))
    n = len(cards)
    assert n == s.given("n = #") and np.all(np.diff(cards) > 0)
    right, left = cards.pop() - cards[-1], -(cards.pop(0) - cards[0])
    for _ in range(steps - 2):
        assert right != left
        if right > left:
            right = cards.pop() - cards[-1]
        else:
            left = -(cards.pop(0) - cards[0])
    s.expect("a", cards[0], cards[-1])
    s.expect("b", level := stats.beta.sf(0.5, len(cards) - 1, steps + 2))
    assert s.row(r"$\Pr")[s.row("$x$") == len(cards) - 2] == pytest.approx([level], abs=5e-5)


def solve_targets(s):
    law, c = stats.beta(0.5, 1, scale=s.given("Q(v) = #")), s.given("Take c = #")
    assert law.mean() == pytest.approx(s.given("mu = #"))
    equal, shortest, preserving = (
        mtilib.population_window(law, c, target)
        for target in ("equal-tailed", "shortest", "mean-preserving")
    )
    s.expect("a", equal.lower, equal.upper)
    s.expect("b", shortest.lower, shortest.upper)
    s.expect("c", preserving.u, preserving.lower, preserving.upper)
    s.expect("e", -shortest.tilt)


def solve_tilt(s):
    mean, c = s.given("mu = #"), s.given("Take c = #")
    law = stats.expon(scale=mean)
    s.expect("a", mtilib.population_window(law, c, "shortest").upper)
    s.expect("b", lowest := law.expect(ub=law.ppf(c), conditional=True) - mean)
    s.expect("c", law.expect(lb=law.isf(c), conditional=True) - mean)
    assert s.given(r"(ii) \delta = #") + 1 < lowest < s.given(r"(i) \delta = #") - 1 < -1


def solve_loss(s):
    c, y = s.given("take c = #"), s.given("the sample @")
    s.expect("a", summed_loss(y, *s.given("a = # and b = #"), c))
    m = s.given("at m = #")
    s.expect("b", only_best(np.arange(0, 20, 0.5), lambda h: summed_loss(y, m - h, m + h, c), 0.01))


def solve_exact_fit(s):
    c, y, tilt = s.given("take c = #"), s.given(": @"), s.given(r"For \delta = #")
    n, mean = len(y), s.given("bar y = #")
    assert mean == y.mean()
    total = {"A_eq": [np.ones(n)], "b_eq": [n * c], "bounds": (0, 1)}
    extremes = [sign * optimize.linprog(sign * y, **total).fun / (n * c) for sign in (1, -1)]
    s.expect("a", tilts := np.array(extremes) - mean)
    a, b = only_best(holding(y, 2), lambda ends: summed_loss(y, *ends, c, tilt), 0.01)
    assert [a, b] == list(s.given("fit is a = # and b = #"))
    bounds = [(int(a < value < b), int(a <= value <= b)) for value in y]
    balance = {"A_eq": [np.ones(n), y], "b_eq": [n * c, n * c * (mean + tilt)]}
    allocations = optimize.linprog(np.zeros(n), bounds=bounds, **balance).x
    s.expect("b", allocations[(y == a) | (y == b)])
    beyond = s.given(r"with \delta = #")
    assert beyond < tilts[0] - 1 and abs(tilts.sum()) > 0.1


def solve_ecm_step(s):
    (c, rate), y = s.given(r"c = # and \omega = #"), s.given("values are @")
    a, b = s.given("are a = # and b = #")
    s.expect("a", weights := rate / (2 * np.abs((y - a) * (y - b))))

    def surrogate(root):
        products = (y - root) * (y - b)
        return weights @ products**2 / 2 + rate * (c - 0.5) * products.sum()

    new_a, curvature = least(surrogate, -50, 50), surrogate(1) - 2 * surrogate(0) + surrogate(-1)
    s.expect("c", curvature, curvature * new_a, new_a, allowed=1e-4)
    assert summed_loss(y, new_a, b, c) < summed_loss(y, a, b, c)


def solve_posterior(s):
    c, y, rate = s.given("Take c = #"), s.given("the sample @"), s.given(r"For \omega = #")
    pairs, prior = s.row("Roots").reshape(3, 2), s.row("Prior")

    def posterior(values):
        weights = prior * [math.exp(-rate * summed_loss(values, *pair, c)) for pair in pairs]
        return weights / weights.sum()

    losses = np.array([summed_loss(y, *pair, c) for pair in pairs])
    assert s.row("Loss") == pytest.approx(losses[:2]) and prior.sum() == pytest.approx(1)
    s.expect("a", losses[2])
    s.expect("b", posterior(y), posterior(y) @ pairs[:, 1])
    copies, best = int(s.given("entered # times")), only_best(range(3), losses.__getitem__, 1)
    s.expect("c", copies * rate, posterior(np.repeat(y, copies))[best])


def solve_learning_rate(s):
    n, mean, sd = int(s.given("n = #")), s.given("bar y = #"), s.given("sigma = #")
    noise = np.random.default_rng(0).normal(0, sd, n)
    y, theta = noise - noise.mean() + mean, mean + np.linspace(-25, 25, 20_001)
    loss, rate = np.square(y[:, None] - theta).sum(axis=0), s.given(r"Take \omega = #")

    def spread(rate):
        weights = np.exp(-rate * (loss - loss.min()))
        return math.sqrt(np.average((theta - mean) ** 2, weights=weights))

    reach, error = 1.96 * spread(rate), sd / math.sqrt(n)
    matching = optimize.brentq(lambda rate: spread(rate) - error, 1e-3, 1)
    z, phi = s.row("$z$"), s.row(r"$\Phi")
    assert phi == pytest.approx(stats.norm.cdf(z), abs=5e-5)
    (entry,) = phi[np.abs(z - reach / error) < 0.0051]
    s.expect("b", mean - reach, mean + reach, 2 * entry - 1, matching, allowed=1e-4)
    s.expect("c", rate, 10, math.log10(1 / 1000**2))
    rates = [(s.row(end)[0] / s.row(end)[1]) ** 2 for end in ("Lower end", "Upper end")]
    s.expect("d", rates)
    assert rates[0] > 2 * rates[1]


def solve_certifying(s):
    y, k, (lower, upper) = s.given(": @"), s.given("k = #"), s.given("L = # and U = #")
    assert (len(y), y.sum()) == (s.given("n = #"), s.given("sum is #")) and len(set(y)) == len(y)
    certified = mtilib.certify(y, lower, upper, content=0.5, confidence=0.9)
    s.expect("a", np.sum((lower <= y) & (y <= upper)), certified.lower, certified.upper)
    lows, highs = [lower, *y[y < lower]], [upper, *y[y > upper]]
    enough = [(a, b) for a in lows for b in highs if np.sum((a <= y) & (y <= b)) >= k]
    assert only_best(enough, np.ptp, 0.5) == (certified.lower, certified.upper) != (lower, upper)
    a, b = only_best(holding(y, k), np.ptp, 1)
    q, tilt = k / len(y), y[(a <= y) & (y <= b)].mean() - y.mean()
    s.expect("c", a, b, q, tilt)
    assert y[0] < a and b < y[-1]
    best = min(summed_loss(y, *ends, q, tilt) for ends in holding(y, 2))
    assert summed_loss(y, a, b, q, tilt) == pytest.approx(best)


def solve_monte_carlo(s):
    def summary(successes, samples):
        outcomes = np.arange(samples) < successes
        error = stats.sem(outcomes.astype(float), ddof=0)
        return outcomes.mean(), error, (0.95 - outcomes.mean()) / error

    cases, samples = int(s.given("in # independent")), int(s.given("B = #"))
    successes = int(s.given("content in #"))
    s.expect("a", first := summary(successes, samples))
    s.expect("b", math.ceil(Fraction(19, 400) / Fraction(str(s.given("down to #"))) ** 2))
    tail = s.given("probability # of")
    assert tail == pytest.approx(stats.beta.sf(0.95, successes + 1, samples - successes), abs=5e-5)
    s.expect("c", chance := stats.binom.sf(0, cases, tail))
    assert first[2] > 2 and chance > 0.2
    *rerun, z = summary(s.given("gives # successes."), s.given("with # fresh"))
    s.expect("d", rerun)
    assert (z > 4 and s.says("d", "really falls")) or (0 < z < 1 and s.says("d", "no evidence"))


def solve_pairing(s):
    first, second = s.row("Method 1"), s.row("Method 2")
    sds = s.given("is # for method 1, and #")
    assert sds == pytest.approx([first.std(ddof=1), second.std(ddof=1)], abs=0.0051)
    paired, separate = stats.ttest_rel(second, first), stats.ttest_ind(second, first)
    mean = second.mean() - first.mean()
    s.expect("a", mean, mean / paired.statistic)
    s.expect("b", mean / separate.statistic, allowed=0.004)
    assert mean > 0 and paired.pvalue < 0.01 and separate.pvalue > 0.4
    r, contrast = s.given("If r = #"), np.array([1, -1])
    variance = contrast @ np.array([[1, r], [r, 1]]) @ contrast
    s.expect("c", s.given("with # paired") * 2 / variance)
    ties, (wins, losses) = s.given("that in # cases"), s.given("win # and sure to lose #")
    assert ties + wins + losses == s.given("in # independent")
    law = stats.binom(int(ties), 0.5, loc=wins)
    s.expect("d", law.mean(), law.std(), wins)
    assert abs(s.given("reports # wins") - law.mean()) < law.std()


@pytest.mark.parametrize("name", pool.NAMES)
def test_the_key_is_what_a_student_gets_from_the_question_alone(name):
    solve = globals()[f"solve_{name.replace('-', '_')}"]
    for seed in SEEDS:
        solve(sitting := Sitting(draw(name, seed)))
        boxed = {letter for letter, part in sitting.parts.items() if r"\boxed" in part.answer}
        assert sitting.checked == boxed


@pytest.mark.parametrize("name", pool.NAMES)
def test_marks_add_up_and_the_data_vary(name):
    problems = [draw(name, seed) for seed in SEEDS]
    assert problems[0].marks == 15 and len(problems[0].parts) >= 4
    for part in problems[0].parts:
        assert sum(marks for marks, _ in part.rubric) == part.marks
        assert 1 <= part.slip[0] <= part.marks
    assert len(set(problems)) > len(SEEDS) / 2
    for seed, problem in zip(SEEDS, problems, strict=True):
        assert not re.search(r"<<|\bnan\b|np\.|\d\.\d{8}|\de-\d", documents.key([problem], seed))


def test_every_paper_is_balanced_and_every_problem_gets_drawn():
    assert {file.stem for file in WORDS.iterdir()} == set(pool.NAMES)
    in_pool = Counter(draw(name, 0).lecture for name in pool.NAMES)
    assert all(in_pool[lecture.number] >= 3 for lecture in course.LECTURES)
    papers = [pool.draw_names(seed) for seed in range(200)]
    for names in papers:
        assert [draw(name, 0).lecture for name in names] == [1, 2, 3, 3, 4, 4]
        assert {"loss", "exact-fit", "ecm-step"} & set(names)
        assert {"posterior", "learning-rate", "certifying"} & set(names)
        assert {"monte-carlo", "pairing"} & set(names)
    assert set(itertools.chain(*papers)) == set(pool.NAMES)


def written(seed, folder, **options):
    return [file.read_text("utf-8") for file in exam.write(seed, folder, **options)]


def code_of(text):
    return re.search(r"Paper code:\W*(\w{3}-\w{3})", text)[1]


def test_the_seed_decides_everything_and_only_the_key_states_it(tmp_path):
    paper, key = written(SECRET, tmp_path / "a")
    assert [paper, key] == written(SECRET, tmp_path / "b")
    assert code_of(paper) == code_of(key) != code_of(written(SECRET + 1, tmp_path / "c")[0])
    assert str(SECRET) in key and str(SECRET) not in paper
    assert "120 minutes" in paper and "90 marks" in paper
    assert sum(map(int, re.findall(r"\)\*\* \[(\d+) marks?\]", paper))) == 90
    assert not re.search("boxed|Answer\\.|slip|[Ss]eed", paper)


@pytest.fixture
def exams(tmp_path, monkeypatch):
    monkeypatch.setattr(exam, "EXAMS", tmp_path)
    return tmp_path


@pytest.fixture
def no_browser(monkeypatch, tmp_path):
    monkeypatch.setenv(browser.SETTING, str(tmp_path / "absent"))


def test_without_a_browser_the_markdown_is_still_written(exams, no_browser, capsys):
    exam.main(["7"])
    files = {file.relative_to(exams).as_posix() for file in exams.rglob("*.*")}
    assert files == {"7/problems/problems.md", "7/key/key.md"}
    assert "No PDF" in capsys.readouterr().err


def test_chosen_problems_are_those_of_the_pool(exams, no_browser):
    exam.main(["7", "--pool"])
    exam.main(["7", "--problems", "tilt", "promise"])
    whole, chosen = (
        (exams / folder / "problems/problems.md").read_text("utf-8")
        for folder in ("7-pool", "7-chosen")
    )
    assert whole.count("\n## ") == len(pool.NAMES)
    assert re.findall(r"\n## (\d)\. (\w+)", chosen) == [("1", "The"), ("2", "Content")]
    assert "40 minutes" in chosen and "30 marks" in chosen
    assert all(draw("tilt", 7).setting in text for text in (whole, chosen))


def test_a_second_run_keeps_a_lecturers_edits(tmp_path):
    paper, _ = exam.write(7, tmp_path / "7")
    original = paper.read_text("utf-8")
    exam.write(7, tmp_path / "7")
    assert [folder.name for folder in tmp_path.iterdir()] == ["7"]
    paper.write_text("edited", "utf-8")
    exam.write(7, tmp_path / "7")
    assert (tmp_path / "7-earlier-1/problems/problems.md").read_text("utf-8") == "edited"
    assert paper.read_text("utf-8") == original


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (["seven"], "SEED=NUMBER"),
        (["7", "--problems", "lost"], "exact-fit"),
        (["7", "--problems", "loss", "loss"], "only once"),
        (["--typeset", "absent.md"], "not a Markdown file"),
    ],
)
def test_a_wrong_call_is_told_what_to_do(arguments, remedy, exams, capsys):
    with pytest.raises(SystemExit) as stop:
        exam.main(arguments)
    assert remedy in capsys.readouterr().err + str(stop.value)
    assert not list(exams.iterdir())


def test_it_runs_as_a_script_from_any_folder(tmp_path):
    command = [sys.executable, exam.__file__]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 2 and "SEED=" in done.stderr


def pages_of(file):
    """The text of each page, after the checks that every PDF of ours must pass."""
    reader = PdfReader(file)
    pages = [" ".join(page.extract_text().split()) for page in reader.pages]
    code = code_of(file.with_suffix(".md").read_text("utf-8"))
    for number, text in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in text and code in text
        assert not re.search(r"[\\$]|\*\*|[_^]\{", text)
    assert b"MathJax" in file.read_bytes() or b"MJX" in file.read_bytes()
    everything = file.read_bytes().decode("latin-1") + str(reader.metadata) + "".join(pages)
    assert not any(path in everything for path in ("file:", str(file.parent), str(exam.ROOT)))
    return pages


@pytest.mark.slow
def test_the_pool_is_typeset_with_no_problem_broken_across_pages(exams, require):
    require(browser.find_browser(), "needs a browser")
    exam.main([str(SECRET), "--pool"])
    _, *pages = pages_of(exams / f"{SECRET}-pool/problems/problems.pdf")
    for text in pages:
        marks = [int(count) for count in re.findall(r"\[(\d+) marks?\]", text)]
        assert marks.count(15) > 0 and sum(marks) == 2 * 15 * marks.count(15)
    key = " ".join(pages_of(exams / f"{SECRET}-pool/key/key.pdf"))
    assert key.count("Answer.") == sum(len(draw(name, 0).parts) for name in pool.NAMES)


@pytest.mark.slow
def test_the_printed_paper_holds_no_secret_and_can_be_edited(exams, require):
    require(browser.find_browser(), "needs a browser")
    exam.main([str(SECRET)])
    paper = exams / f"{SECRET}/problems/problems.pdf"
    cover, *pages = pages_of(paper)
    assert all(words in cover for words in ("120 minutes", "90 marks", "calculator", "Name"))
    assert not re.search(rf"{SECRET}|Answer\.|slip", " ".join([cover, *pages]))
    assert str(SECRET).encode() not in paper.read_bytes()
    assert str(SECRET) in pages_of(exams / f"{SECRET}/key/key.pdf")[0]

    source = paper.with_suffix(".md")
    source.write_text(source.read_text("utf-8").replace("120 minutes", "3 hours"), "utf-8")
    exam.main(["--typeset", str(source)])
    assert "3 hours" in pages_of(paper)[0]
