from django.urls import include, path

urlpatterns = [
    path("accounts/", include("heaterweb.accounts.urls")),
    path("", include("calcs.urls")),
]
