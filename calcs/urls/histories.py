from django.urls import path

from calcs.views import plant_history

_FILES = "revisions/<int:pk>/plant-history/"

urlpatterns = [
    path("coils/<int:pk>/life/", plant_history.new_life, name="new_life"),
    path(_FILES, plant_history.history_files, name="history_files"),
    path(f"{_FILES}log.xlsx", plant_history.history_log, name="history_log"),
    path(f"{_FILES}remove/", plant_history.remove_history_file, name="remove_history_file"),
    path(f"{_FILES}files/<slug:digest>/", plant_history.history_file, name="history_file"),
    path(f"{_FILES}files/<slug:digest>/read/", plant_history.read_history_file, name="read_history_file"),
]
