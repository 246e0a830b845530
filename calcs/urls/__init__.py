"""The routes of `calcs`: each module of this package holds those of one area."""

import importlib
import pkgutil

app_name = "calcs"
urlpatterns = [
    pattern
    for area in pkgutil.iter_modules(__path__)
    for pattern in importlib.import_module(f"{__name__}.{area.name}").urlpatterns
]
