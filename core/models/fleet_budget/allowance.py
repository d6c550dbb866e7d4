"""How far a simulation may differ from the prediction, because of what the method is known to leave out."""

import math
from dataclasses import replace

from core.modelling.performance import Scenario, overall
from core.models.fleet_budget.fleet import Fleet

# Each is a share of the backorders. The last two grow with each tenfold fall in the chance that a demand must wait.
_OF_FIT = 0.03
_OF_INDEPENDENCE, _OF_CARRIED_FIT = 0.1, 0.04
_MOST = 0.4

_FIT = "The prediction is an approximation here, so some difference is to be expected."
_INDEPENDENCE = (
    "The prediction takes a site's waits for parts and for its supplier to be independent. They tend to come "
    "together, so it understates small backorders."
)


def with_allowance(scenario: Scenario, fleet: Fleet) -> Scenario:
    families = [group.family for group in fleet.groups if group.family]
    tabled = [fleet.items[group.members[0]] for group in fleet.groups if not group.family]
    has_fitted_family = any(family.items[0].is_lumpy or not family.is_whole for family in families)
    has_two_times = any(item.is_lumpy and item.has_two_times and item.shares_depot for item in tabled)
    is_fitted = not (all(item.is_exact for item in tabled) and not has_fitted_family)
    if not (is_fitted or fleet.parents):
        return scenario
    rarity = -math.log10(max(1 - overall(scenario.predicted).service, 1e-9))
    allowance = min(
        _MOST,
        _OF_FIT
        + rarity * (_OF_INDEPENDENCE * bool(fleet.parents) + _OF_CARRIED_FIT * (has_fitted_family or has_two_times)),
    )
    caveat = " ".join([_FIT] * is_fitted + [_INDEPENDENCE] * bool(fleet.parents))
    return replace(scenario, caveat=caveat, allowance=allowance * (fleet.cases[0].method != "metric"))
