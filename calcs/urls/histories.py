from django.urls import path

from calcs.views import histories

_FILES = "revisions/<int:pk>/plant-history/"

urlpatterns = [
    path("coils/<int:pk>/life/", histories.new_life, name="new_life"),
    path(_FILES, histories.history_files, name="history_files"),
    path(f"{_FILES}log.xlsx", histories.history_log, name="history_log"),
    path(f"{_FILES}remove/", histories.remove_history_file, name="remove_history_file"),
    path(f"{_FILES}files/<slug:digest>/", histories.history_file, name="history_file"),
    path(f"{_FILES}files/<slug:digest>/read/", histories.read_history_file, name="read_history_file"),
]
