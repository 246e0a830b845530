from django.urls import path

from calcs.views import audit, comments, members, projects, work

urlpatterns = [
    path("", work.home, name="home"),
    path("search/", work.search, name="search"),
    path("projects/", projects.project_list, name="projects"),
    path("projects/new/", projects.project_new, name="project_new"),
    path("projects/<int:pk>/", projects.project_page, name="project"),
    path("projects/<int:pk>/settings/", projects.settings, name="project_settings"),
    path("projects/<int:pk>/logo/", projects.logo, name="project_logo"),
    path("projects/<int:pk>/holds/", projects.holds, name="project_holds"),
    path("projects/<int:pk>/members/", members.members, name="project_members"),
    path("projects/<int:pk>/members/<int:user_pk>/", members.member, name="project_member"),
    path("projects/<int:pk>/comments/", comments.project_comments, name="project_comments"),
    path("projects/<int:pk>/comments/export/", comments.project_export, name="project_comments_export"),
    path("projects/<int:pk>/audit/", audit.project_audit, name="project_audit"),
    path("projects/<int:pk>/audit/export/", audit.project_export, name="project_audit_export"),
]
