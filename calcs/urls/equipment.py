from functools import partial

from django.urls import path

from calcs import access
from calcs.models import Role
from calcs.views import alloy_choice, coil_changes, coils, equipment, heaters

_HEATER, _COIL, _CASE = (
    {"get": partial(get, role=Role.ENGINEER)} for get in (access.get_heater, access.get_coil, access.get_case)
)

urlpatterns = [
    path("projects/<int:pk>/archive/", equipment.archive, {"get": access.get_managed_project}, name="project_archive"),
    path("projects/<int:pk>/heaters/new/", equipment.heater_new, name="heater_new"),
    path("heaters/<int:pk>/", heaters.heater_page, name="heater"),
    path("heaters/<int:pk>/rename/", equipment.heater_rename, name="heater_rename"),
    path("heaters/<int:pk>/archive/", equipment.archive, _HEATER, name="heater_archive"),
    path("heaters/<int:pk>/delete/", equipment.delete, _HEATER, name="heater_delete"),
    path("heaters/<int:pk>/coils/new/", equipment.coil_new, name="coil_new"),
    path("coils/<int:pk>/", coils.coil_page, name="coil"),
    path("coils/<int:pk>/rename/", equipment.coil_rename, name="coil_rename"),
    path("coils/<int:pk>/archive/", equipment.archive, _COIL, name="coil_archive"),
    path("coils/<int:pk>/delete/", equipment.delete, _COIL, name="coil_delete"),
    path("cases/<int:pk>/archive/", equipment.archive, _CASE, name="case_archive"),
    path("coils/<int:pk>/order/", coil_changes.order_wall, name="coil_order"),
    path("coils/<int:pk>/alloy/", coil_changes.adopt_alloy, name="coil_alloy"),
    path("revisions/<int:pk>/share/", coil_changes.share, name="coil_share"),
    path("revisions/<int:pk>/alloys/", alloy_choice.of_revision, name="alloy_choice"),
]
