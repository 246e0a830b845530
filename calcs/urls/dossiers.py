from django.urls import path

from calcs.views import dossiers, verifying

urlpatterns = [
    path("projects/<int:pk>/dossiers/", dossiers.dossier_list, name="project_dossiers"),
    path("dossiers/<int:pk>/", dossiers.dossier_page, name="dossier"),
    path("dossiers/<int:pk>/pdf/", dossiers.download, {"suffix": "pdf"}, name="dossier_pdf"),
    path("dossiers/<int:pk>/zip/", dossiers.download, {"suffix": "zip"}, name="dossier_zip"),
    path("verify/", verifying.verify, name="verify"),
]
