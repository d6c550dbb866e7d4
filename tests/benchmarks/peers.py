"""Our solvers beside open libraries, on the same problems. A pair whose answers differ stops the run."""

import time
from dataclasses import replace

import numpy as np
from numpy.testing import assert_allclose

from core.basics.progress import silent
from core.maths.playing import Path, arrivals, finish_times
from core.models.order_timing.solver import solve_all
from core.models.repair_shop import solver as shop
from core.records.life_fit import fit_lives
from core.records.lives import Lives
from tests.support import solved


def raced(*works, rounds=7):
    """The least time of each, taken in turns so that a busy moment hits all alike, and their results."""
    times, results = [np.inf] * len(works), [None] * len(works)
    for _ in range(rounds):
        for index, work in enumerate(works):
            start = time.perf_counter()
            results[index] = work()
            times[index] = min(times[index], time.perf_counter() - start)
    return times, results


def _row(name, ours, theirs, aim):
    return (
        name,
        f"{1e3 * ours:.3g} ms",
        f"{1e3 * theirs:.4g} ms",
        f"{theirs / ours:.3g}",
        f"{aim:g}",
        "met" if theirs / ours >= aim else "missed",
    )


def _order_timing(count, aim):
    from relife.lifetime_models import Weibull
    from relife.policies import AgeReplacementPolicy

    (example,) = solved(
        "order-timing", life_distribution="weibull", life_shape=3, mean_life=0.8929795115692492, lead_time=0
    ).cases
    rush = np.linspace(5, 20, count)
    cases = [replace(example, rush_order_cost=cost) for cost in rush.tolist()]
    policy, failure = AgeReplacementPolicy(Weibull(3, 1)), rush if count > 1 else rush[0]
    (ours, theirs), (found, ages) = raced(
        lambda: solve_all(cases), lambda: policy.compute_optimal_ar(cf=failure, cp=1 + 0 * failure), rounds=30
    )
    assert_allclose([each.order_at for each in found], np.ravel(ages), rtol=1e-3)
    return _row(f"Order timing, {count:,} at once; relife", ours, theirs, aim)


def _dense_policy_iteration(matrices, costs):
    states = np.arange(len(costs[0]))
    action = np.ones(len(states), dtype=int)
    while True:
        system = np.eye(len(states)) - matrices[action, states]
        system[:, 0] = 1
        values = np.linalg.solve(system, costs[action, states])
        gain, values[0] = values[0], 0
        worth = costs + matrices @ values
        better = np.where(worth.min(axis=0) < worth[action, states] - 1e-8, worth.argmin(axis=0), action)
        if np.array_equal(better, action):
            return gain
        action = better


def _repair_shop():
    from tests.models.test_repair_shop import moves

    (case,) = solved("repair-shop", 2, customers=1000, mean_demand=200, fixed_stock_level=203).cases
    actions = [[moves(case, 203, state, state * repairs) for state in range(1204)] for repairs in (0, 1)]
    costs, matrices = (np.array([[move[part] for move in action] for action in actions]) for part in (0, 1))
    (ours, theirs, search), (found, gain, _) = raced(
        lambda: shop.solve(case, silent),
        lambda: _dense_policy_iteration(matrices, costs),
        lambda: shop.solve(replace(case, fixed_stock_level=None), silent),
    )
    assert_allclose(found.running.cost_per_cycle, gain + 2 * 203, rtol=1e-9)
    yield _row("Repair shop at one level, 1,000 customers; dense policy iteration", ours, theirs, 20)
    yield "The same shop's whole search", f"{1e3 * search:.3g} ms", "", "", "1 s", "met" if search < 1 else "missed"


def _weibull():
    from reliability.Fitters import Fit_Weibull_2P

    ages = 1000 * np.random.default_rng(1).weibull(2, 1000)
    failed = ages < 900
    lives = Lives(np.minimum(ages, 900), failed, 0 * ages, 1 + 0 * ages)
    (ours, theirs), ((fit,), peer) = raced(
        lambda: fit_lives(lives, silent, ["weibull"]),
        lambda: Fit_Weibull_2P(ages[failed], lives.time[~failed], show_probability_plot=False, print_results=False),
    )
    assert_allclose((fit.shape.value, fit.scale.value), (peer.beta, peer.alpha), rtol=1e-4)
    return _row("Censored Weibull fit, 1,000 units; reliability", ours, theirs, 10)


def _queue():
    import simpy

    def ours():
        random = np.random.default_rng(1)
        arrived = arrivals(random, 3, 20_000)
        done = finish_times(arrived, random.standard_exponential(len(arrived)), 4)
        return Path.of(0, ((arrived, 1), (done, -1)), (0, done.max() + 1)).area()

    def theirs():
        random, world, stays = np.random.default_rng(1), simpy.Environment(), []
        arrived, benches = arrivals(random, 3, 20_000), simpy.Resource(world, 4)

        def unit(work):
            start = world.now
            with benches.request() as bench:
                yield bench
                yield world.timeout(work)
            stays.append(world.now - start)

        def source():
            for gap, work in zip(
                np.diff(arrived, prepend=0).tolist(), random.standard_exponential(len(arrived)).tolist(), strict=True
            ):
                yield world.timeout(gap)
                world.process(unit(work))

        world.process(source())
        world.run()
        return sum(stays)

    times, results = raced(ours, theirs, rounds=3)
    assert_allclose(*results, rtol=1e-8)
    return _row("Repair queue, 4 channels, the same 60,000 units; SimPy", *times, 10)


def measure():
    yield "Work; peer", "Ours", "Peer", "Times faster", "Aim", ""
    yield _order_timing(1, 5)
    yield _order_timing(1000, 0.5)
    yield from _repair_shop()
    yield _weibull()
    yield _queue()
