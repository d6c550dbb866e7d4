"""The list of models, in the order of the tabs."""

from core.modelling.model import AnyModel
from core.models.base_spares.model import BaseSpares
from core.models.fleet_budget.model import FleetBudget
from core.models.on_site_spares.model import OnSiteSpares
from core.models.order_timing.model import OrderTiming
from core.models.repair_and_buy.model import RepairAndBuy
from core.models.repair_or_scrap.model import RepairOrScrap
from core.models.repair_shop.model import RepairShop

_LISTED: tuple[AnyModel, ...] = (
    FleetBudget(),
    BaseSpares(),
    RepairAndBuy(),
    OrderTiming(),
    RepairOrScrap(),
    RepairShop(),
    OnSiteSpares(),
)
MODELS = {model.name: model for model in _LISTED}
