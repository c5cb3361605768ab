import os

from hypothesis import HealthCheck, settings

_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=60, derandomize=True, **_COMMON)
settings.register_profile("campaign", max_examples=int(os.environ.get("WLP_CAMPAIGN", "1")), **_COMMON)
settings.load_profile("campaign" if "WLP_CAMPAIGN" in os.environ else "quick")
