from django.urls import include, path

urlpatterns = [
    path("accounts/", include("heaterweb.accounts.urls")),
    path("api/", include("calcs.api.urls")),
    path("", include("calcs.urls")),
]
