from django.urls import path

from calcs.views.editor import pages

urlpatterns = [
    path("calculate/", pages.calculate, name="calculate"),
    path("revisions/<int:pk>/edit/", pages.edit, name="edit"),
]
