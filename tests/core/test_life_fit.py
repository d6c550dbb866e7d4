import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from core.basics.progress import silent
from core.records.life_fit import fit_lives, kaplan_meier
from core.records.lives import Lives
from tests.support import random_pattern, run, scipy_life

SCIPY = {"weibull": stats.weibull_min, "gamma": stats.gamma, "lognormal": stats.lognorm}


def sample(seed, family, shape, size=120):
    random = np.random.default_rng(seed)
    life = scipy_life(family, 1000, shape).rvs(size, random_state=random)
    entry = random.uniform(0, 500, size) * (random.random(size) < 0.4)
    end = entry + random.uniform(200, 2500, size)
    seen = life > entry
    return Lives(np.minimum(life, end)[seen], (life <= end)[seen], entry[seen], np.ones(seen.sum()))


def log_likelihood(lives, family, shape, scale):
    life = SCIPY[family](shape, scale=scale)
    return lives.count @ (
        np.where(lives.failed, life.logpdf(lives.time), life.logsf(lives.time)) - life.logsf(lives.entry)
    )


@pytest.mark.parametrize("seed", range(8))
def test_against_a_general_optimiser_on_scipys_distributions(seed):
    lives = sample(seed, *random_pattern(np.random.default_rng(seed)))
    fits = fit_lives(lives, silent)
    assert [fit.aic for fit in fits] == sorted(fit.aic for fit in fits)
    assert len(fits) == 4
    for fit in fits:
        family = "weibull" if fit.family == "exponential" else fit.family
        assert fit.log_likelihood == approx(log_likelihood(lives, family, fit.shape.value, fit.scale.value), rel=1e-9)
        assert fit.mean.value == approx(SCIPY[family](fit.shape.value, scale=fit.scale.value).mean())
        if fit.family != "exponential":
            found = optimize.minimize(
                lambda x, family=family: -log_likelihood(lives, family, *np.exp(x)), (0.5, 6.5), method="Nelder-Mead"
            )
            assert fit.log_likelihood >= -found.fun - 1e-7
            assert fit.shape.value == approx(math.exp(found.x[0]), rel=1e-3)


@pytest.mark.parametrize(("family", "shape"), [("exponential", 1), ("weibull", 2.2), ("gamma", 3), ("lognormal", 0.7)])
def test_intervals_cover_the_truth_about_95_times_in_100(family, shape):
    fits = [fit_lives(sample(seed, family, shape), silent, [family])[0] for seed in range(150)]
    assert 134 <= sum(fit.mean.low < 1000 < fit.mean.high for fit in fits) <= 149
    assert family == "exponential" or 134 <= sum(fit.shape.low < shape < fit.shape.high for fit in fits) <= 149


def test_kaplan_meier_allows_for_late_entry():
    lives = Lives(np.array([2.0, 3, 5, 6]), np.array([True, False, True, True]), np.array([0.0, 0, 0, 4]), np.ones(4))
    assert kaplan_meier(lives)[1] == approx([2 / 3, 1 / 3, 0])


def fitted(tmp_path, text, *flags):
    (tmp_path / "lives.csv").write_text(text)
    code, rows, remarks = run("fit", "life", tmp_path / "lives.csv", *flags)
    assert not {"nan", "inf", "-inf"} & {cell for row in rows for cell in row.values()}
    return code, {row["distribution"]: row for row in rows}, remarks


def test_no_failures(tmp_path):
    code, rows, _ = fitted(tmp_path, "hours,failed\n100,no\n200,no\n")
    assert (code, rows["weibull"]["mean"], "above 100.1" in rows["weibull"]["message"]) == (1, "", True)


@pytest.mark.parametrize("text", ["time,status\n50,1\n70,0\n", "time\n60\n60\n60\n"])
def test_one_failure_or_all_times_equal_give_only_the_exponential(text, tmp_path):
    rows = fitted(tmp_path, text)[1]
    assert [row["status"] for row in rows.values()] == ["warning", "error", "error", "error"]
    assert "too few to tell" in rows["exponential"]["message"]


def test_five_failures_among_100_survivors(tmp_path):
    rows = fitted(tmp_path, "time,quantity,category\n" + "".join(f"{age},1,F\n" for age in range(1, 6)) + "6,100,S\n")[
        1
    ]
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData(range(1, 6), right=[6] * 100), floc=0)
    assert (float(rows["weibull"]["shape"]), float(rows["weibull"]["scale"])) == approx((shape, scale), rel=1e-4)
    assert {row["status"] for row in rows.values()} == {"warning"}


def test_nearly_all_still_running_is_fitted_with_a_warning(tmp_path):
    early = "".join(f"{age},1,F\n" for age in (2, 3, 9, 15, 40, 77, 130, 150, 200, 260))
    code, rows, _ = fitted(tmp_path, f"time,quantity,category\n{early}30000,2500,C\n60000,2490,C\n")
    assert (code, float(rows["weibull"]["shape"]) < 0.2) == (0, True)
    assert all("99.8% are still running" in row["message"] for row in rows.values())


def test_times_in_the_millions_only_move_the_scale(tmp_path):
    small, large = (
        fitted(tmp_path, "time\n" + "".join(f"{age * unit}\n" for age in (98, 99, 100, 101, 103)))[1]
        for unit in (1, 10**7)
    )
    for family in SCIPY:
        assert float(large[family]["shape"]) == approx(float(small[family]["shape"]), rel=1e-5)
        assert float(large[family]["mean"]) == approx(1e7 * float(small[family]["mean"]), rel=1e-5)


def test_a_likelihood_with_no_top_gives_no_fit(tmp_path):
    assert (
        fitted(tmp_path, "time,event,entry\n1.01,1,1\n1.02,1,1\n1.03,1,1\n1e6,0,1\n")[1]["weibull"]["status"] == "error"
    )


@pytest.mark.parametrize(
    "flags",
    [
        ("failed", "1", "0"),
        ("Status", "Yes", "no"),
        ("category", "F", "S"),
        ("event", "T", "F"),
        ("censored", "0", "1"),
    ],
)
def test_every_kind_of_flag(flags, tmp_path):
    name, failed, running = flags
    assert fitted(tmp_path, f"Hours,{name}\n10,{failed}\n20,{failed}\n60,{running}\n")[1]["exponential"]["mean"] == "45"


def test_dates_and_their_order(tmp_path):
    text = "Installed,Removed\n01/02/2024,01/03/2024\n01/02/2024,\n"
    code, _, remarks = fitted(tmp_path, text)
    assert (code, "day first or month first" in remarks) == (2, True)
    assert fitted(tmp_path, text, "--date-order", "mdy")[1]["exponential"]["mean"] == "2"
    assert fitted(tmp_path, text, "--date-order", "dmy", "--as-of", "2024-03-02")[1]["exponential"]["mean"] == "59"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,status\n5,1\n7,2\n", "row 3, column status"),
        ("time\n5\n-1\n", "row 3, column time"),
        ("time\n0\n", "failure at 0"),
        ("time,entry\n5,6\n", "row 2, column entry"),
        ("colour\nred\n", "no column named time"),
    ],
)
def test_a_faulty_record_is_named(text, cause, tmp_path):
    code, _, remarks = fitted(tmp_path, text)
    assert (code, cause in remarks) == (2, True)


@pytest.mark.parametrize(
    ("text", "mean"),
    [
        ("Installed,Removed,Hours\n2020-01-01,2021-01-01,500\n2020-01-01,,900\n", 1400),
        ("Number,Hours,Failed Y/N\n1,500,Y\n2,700,Y\n3,900,N\n", 1050),
        ("Serial,Hours\n1,500\n2,900\nTotal,1400\n", 700),
        ("Start,End\n2020-01-01 23:00,2020-01-02 01:00\n2020-01-03 10:00 PM,2020-01-04 2:00 AM\n", 3 / 24),
    ],
)
def test_records_as_officers_keep_them(text, mean, tmp_path):
    assert float(fitted(tmp_path, text)[1]["exponential"]["mean"]) == approx(mean)
