"""What decides: the planner and the controllers."""

from ems.agent import PlanningAgent
from ems.plan import Plan
from ems.robust.agent import RobustAgent
from ems.robust.exposure import WindHistory
from ems.rules import RuleController
from ems.settings import EmsSettings

__all__ = ["EmsSettings", "Plan", "PlanningAgent", "RobustAgent", "RuleController", "WindHistory"]
