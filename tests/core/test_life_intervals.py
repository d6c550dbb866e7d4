"""The 95% intervals of a fitted life, and failures known only to lie between two inspections."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from core.basics.progress import silent
from core.records import life_fit
from core.records.life_fit import fit_lives, kaplan_meier, turnbull
from core.records.life_intervals import allowed_drop
from core.records.life_likelihood import Evidence
from core.records.life_report import fits_table, life_report
from core.records.lives import Lives
from tests.support import scipy_life

SCIPY = {"weibull": stats.weibull_min, "gamma": stats.gamma, "lognormal": stats.lognorm}
PATTERNS = {"exponential": 1, "weibull": 2.2, "gamma": 3, "lognormal": 0.7}
KINDS = ("complete", "censored", "late", "inspected")


def records(random, life, failures, kind):
    """Made-up records with about so many failures. Unless they are complete, two units in three still run."""
    size = failures if kind == "complete" else 3 * failures
    start = random.uniform(0, 0.5, size) * (kind == "late")
    entry, age = life.ppf(start), life.ppf(random.uniform(start, 1))
    end = life.ppf(start + (1 - start) * (1 if kind == "complete" else random.uniform(0.1, 0.57, size)))
    failed = age <= end
    if kind != "inspected":
        return Lives(np.minimum(age, end), failed, entry, np.ones(size))
    looks = np.ceil(4 * age / end)
    return Lives(np.where(failed, looks * end / 4, end), failed, entry, np.ones(size), (looks - 1) * end / 4)


def sample(family, failures, kind, seed=1):
    return records(np.random.default_rng(seed), scipy_life(family, 1000, PATTERNS[family]), failures, kind)


def coverage(family, failures, kinds, trials):
    """The shares of the intervals of shape, scale and mean that hold the truth."""
    random, life = np.random.default_rng(failures), scipy_life(family, 1000, PATTERNS[family])
    truths, hits = {"shape": PATTERNS[family], "scale": life.kwds["scale"], "mean": 1000}, []
    for trial in range(trials):
        for fit in fit_lives(records(random, life, failures, kinds[trial % len(kinds)]), silent, [family]):
            ranges = [(getattr(fit, name), truth) for name, truth in truths.items()]
            hits.append([(each.low or 0) < truth < (each.high or math.inf) for each, truth in ranges])
    return np.mean(hits, axis=0)


@pytest.mark.parametrize(
    ("family", "trials"), [("exponential", 1200), ("weibull", 210), ("gamma", 75), ("lognormal", 120)]
)
def test_intervals_from_five_failures_hold_the_truth_95_times_in_100(family, trials):
    shape, scale, mean = coverage(family, 5, KINDS[:3], trials)
    assert min(shape, scale, mean) >= 0.92
    assert max(scale, mean) < 0.995


def test_a_complete_lognormal_samples_scale_gets_students_exact_interval():
    lives = sample("lognormal", 5, "complete")
    logs, scale = np.log(lives.time), fit_lives(lives, silent, ["lognormal"])[0].scale
    assert (scale.low, scale.high) == approx(np.exp(stats.t.interval(0.95, 4, logs.mean(), stats.sem(logs))), rel=1e-3)


def scipy_log_likelihood(lives, family, shape, scale):
    life = SCIPY[family]
    running = life.logsf(lives.time, shape, scale=scale)
    if lives.seen_running is None:
        ended = life.logpdf(lives.time, shape, scale=scale)
    else:
        ended = np.log(np.abs(life.sf(lives.seen_running, shape, scale=scale) - np.exp(running)) + 1e-300)
    return lives.count @ (np.where(lives.failed, ended, running) - life.logsf(lives.entry, shape, scale=scale))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("family", SCIPY)
def test_each_end_is_where_the_profile_of_scipys_likelihood_has_dropped_enough(family, kind):
    lives = sample(family, 40 if kind == "late" else 10, kind)
    fit = fit_lives(lives, silent, [family])[0]
    pairs = {
        "shape": lambda end, free: (end, fit.scale.value * free),
        "scale": lambda end, free: (fit.shape.value * free, end),
        "mean": lambda end, free: (fit.shape.value * free, end / SCIPY[family].mean(fit.shape.value * free)),
    }
    for name, pair in pairs.items():
        for end in (getattr(fit, name).low, getattr(fit, name).high):
            found = optimize.minimize_scalar(
                lambda log, pair=pair, end=end: -scipy_log_likelihood(lives, family, *pair(end, math.exp(log))),
                bounds=(-2.5, 2.5),
            )
            assert fit.log_likelihood + found.fun == approx(allowed_drop(lives.failures), abs=0.01), name


def test_what_the_records_do_not_bound_is_left_open():
    lives = Lives(np.array([13.0, 17, 30]), np.ones(3, dtype=bool), np.full(3, 10.0), np.ones(3))
    fit = fit_lives(lives, silent, ["weibull"])[0]
    assert (fit.shape.low, fit.scale.low) == (None, None)
    assert fit.shape.value < fit.shape.high < 20


def test_long_records_are_thinned_without_moving_the_intervals(monkeypatch):
    lives = sample("weibull", 1200, "late")

    def ends():
        fit = fit_lives(lives, silent, ["weibull"])[0]
        return [end for each in (fit.shape, fit.scale, fit.mean) for end in (each.low, each.high)]

    thinned = ends()
    assert len(Evidence.of(lives).thinned().running) < 800
    monkeypatch.setattr(Evidence, "thinned", lambda evidence: evidence)
    assert thinned == approx(ends(), rel=2e-4)


def test_intervals_are_worked_out_only_when_read_and_once(monkeypatch):
    calls, real = [], life_fit.shaped_intervals
    monkeypatch.setattr(life_fit, "shaped_intervals", lambda *given: calls.append(given[1]) or real(*given))
    fits = {fit.family: fit for fit in fit_lives(sample("gamma", 9, "censored"), silent)}
    assert all(fit.mean.value for fit in fits.values())
    assert not calls
    assert fits["gamma"].mean.low < fits["gamma"].mean.value < fits["gamma"].mean.high
    assert (fits["gamma"].shape.low > 0, calls) == (True, ["gamma"])


@pytest.mark.parametrize("family", PATTERNS)
def test_failures_between_inspections_against_scipys_censored_fit(family):
    lives = sample(family, 25, "inspected")
    seen = np.where(np.arange(75) % 5, lives.seen_running, lives.time)  # some are exact
    data = stats.CensoredData.interval_censored(
        np.where(lives.failed, seen, lives.time), np.where(lives.failed, lives.time, np.inf)
    )
    fit = fit_lives(replace(lives, seen_running=seen), silent, [family])[0]
    peer = SCIPY.get(family, stats.weibull_min)
    fixed = {"f0": 1} if family == "exponential" else {}
    shape, _, scale = peer.fit(data, 1, floc=0, scale=800, **fixed)
    assert (fit.shape.value, fit.scale.value) == approx((shape, scale), rel=1e-4)
    assert fit.mean.low < fit.mean.value < fit.mean.high


@pytest.mark.parametrize("family", SCIPY)
def test_a_unit_that_entered_late_failed_after_its_entry(family):
    exact = sample(family, 30, "late")
    lives = replace(exact, seen_running=np.maximum(exact.time - 300, 0))
    fit = fit_lives(lives, silent, [family])[0]
    known = replace(lives, seen_running=np.maximum(lives.seen_running, lives.entry))
    found = optimize.minimize(
        lambda logs: -scipy_log_likelihood(known, family, *np.exp(logs)), (0.3, 6.5), method="Nelder-Mead"
    )
    assert fit.log_likelihood == approx(-found.fun, abs=1e-6)


def test_inspections_that_close_in_give_the_exact_fit_and_curve():
    exact = sample("weibull", 20, "late")
    assert fit_lives(replace(exact, seen_running=exact.time), silent) == fit_lives(exact, silent)
    close = replace(exact, seen_running=exact.time * (1 - 1e-6))
    means = [{fit.family: fit.mean.value for fit in fit_lives(each, silent)} for each in (exact, close)]
    assert means[1] == approx(means[0], rel=1e-4)
    assert turnbull(close)[1] == approx(kaplan_meier(exact)[1], abs=1e-6)


def inspected(*rows):
    """Each row: last seen running, the last age, whether it had failed by then, and the count."""
    seen, time, failed, count = np.array(rows, dtype=float).T
    return Lives(time, failed > 0, 0 * time, count, seen)


def test_units_looked_at_once_each_give_the_shares_found_running():
    lives = inspected((0, 10, 1, 2), (10, 10, 0, 8), (0, 20, 1, 7), (20, 20, 0, 3))
    assert turnbull(lives)[1] == approx([0.8, 0.3], abs=1e-4)
    fits = fit_lives(lives, silent)
    report = life_report(lives, fits, fits[0], "days", False)
    assert (report.plots[0].series[0].label, report.figures[1].text) == ("The records", "9")
    assert fits[-1].lifetime.surviving(np.array([10, 20])) == approx([0.8, 0.3], abs=1e-5)


@pytest.mark.parametrize(
    ("rows", "fitted", "said"),
    [
        ([(0, 10, 1, 3), (0, 20, 1, 4)], [], "by its first inspection"),
        ([(10, 20, 1, 12)], ["exponential"], "same two inspections"),
        ([(5, 20, 1, 6), (10, 30, 1, 6)], ["exponential"], "no best fit"),
    ],
)
def test_inspections_that_cannot_tell_a_life_say_so(rows, fitted, said):
    lives = inspected(*rows)
    fits = fit_lives(lives, silent)
    assert [fit.family for fit in fits] == fitted
    assert said in " ".join(fits_table({"": (lives, fits)}, list(PATTERNS), "day").columns[-1].values)
