from django.urls import path

from calcs.views import editor

urlpatterns = [
    path("calculate/", editor.calculate, name="calculate"),
    path("revisions/<int:pk>/edit/", editor.edit, name="edit"),
]
