"""Green vehicle routing: read an instance, solve it, check a plan.

The public API is the names in `api.py`, as attributes of this package. Everything in the
subpackages may change. They load on first use, so that the command line can handle Ctrl-C from
its first moment.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gvrp_core.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        api = import_module("gvrp_core.api")
        if name != "__all__" and name not in api.__all__:
            raise AttributeError(f"module 'gvrp_core' has no attribute '{name}'")
        return getattr(api, name)

    def __dir__() -> list[str]:
        return [*globals(), *__getattr__("__all__")]
