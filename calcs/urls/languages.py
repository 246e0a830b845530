from django.urls import path

from calcs.views import languages

urlpatterns = [path("language/", languages.choose, name="language")]
