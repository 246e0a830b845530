"""A project's members."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from calcs import access
from calcs.forms.projects import MemberForm, RoleForm
from calcs.models import Role
from calcs.views.common import get_or_post, posted, refusals_as_messages, refusals_on
from calcs.views.projects import project_frame
from calcs.workflow import projects


@get_or_post
def members(request: HttpRequest, pk: int) -> HttpResponse:
    project = (access.get_managed_project if request.method == "POST" else access.get_project)(request.user, pk)
    form = MemberForm(project, posted(request))
    if form.is_valid():
        with refusals_on(form):
            data = form.cleaned_data
            projects.set_member(access.user_of(request), project, data["user"], data["role"], manager=data["manager"])
            return redirect("calcs:project_members", pk)
    listed = project.memberships.select_related("user").order_by("user__name")
    context = {"members": listed, "form": form, "roles": Role.choices}
    return render(request, "calcs/project/members.html", project_frame(request, project) | context)


@require_POST
def member(request: HttpRequest, pk: int, user_pk: int) -> HttpResponse:
    """Change one member's role, or remove the member."""
    project, user = access.get_managed_project(request.user, pk), access.user_of(request)
    person = get_object_or_404(project.memberships.all(), user=user_pk).user
    form = RoleForm(request.POST)
    with refusals_as_messages(request):
        if "remove" in request.POST:
            projects.remove_member(user, project, person)
            messages.success(request, _("%(name)s is no longer a member.") % {"name": person})
            if person == user:
                return redirect("calcs:projects")
        elif form.is_valid():
            projects.set_member(user, project, person, **form.cleaned_data)
            messages.success(request, _("The role of %(name)s is saved.") % {"name": person})
        else:
            messages.error(request, _("Role: choose one of the four."))
    return redirect("calcs:project_members", pk)
