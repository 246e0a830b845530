"""The administrator's list of users, and what can be done to one."""

from django.conf import settings
from django.contrib import messages
from django.db.models.functions import Lower
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from heaterweb.accounts import administration, links
from heaterweb.accounts.administration import administrator_required, exclusively, record
from heaterweb.accounts.forms import UserForm
from heaterweb.accounts.models import User

_LINK_FOR = "accounts.link_for"


def _show_link_once(request: HttpRequest, person: User) -> HttpResponse:
    request.session[_LINK_FOR] = person.pk
    return redirect("accounts:user", person.pk)


@administrator_required
@require_safe
def index(request: HttpRequest) -> HttpResponse:
    return render(request, "accounts/users.html", {"people": User.objects.order_by("-is_active", Lower("name"))})


@administrator_required
def add(request: HttpRequest) -> HttpResponse:
    form = UserForm(request.POST if request.method == "POST" else None)
    if form.is_bound:
        with exclusively(request):
            if form.is_valid():
                form.instance.set_unusable_password()
                person = form.save()
                record(request, "added the administrator" if person.is_superuser else "added", person.username)
                return _show_link_once(request, person)
    return render(request, "accounts/user_add.html", {"form": form})


@administrator_required
@never_cache
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    form = UserForm(request.POST if request.method == "POST" else None, instance=User.objects.get(pk=pk))
    form.fields["is_superuser"].disabled = person == request.user
    if form.is_bound:
        with exclusively(request):
            if form.is_valid():
                form.instance.save(update_fields=form.changed_data)
                record(request, f"changed {form.changed_data} of", person.username)
                messages.success(request, _("The account of %(name)s is saved.") % {"name": form.instance})
                return redirect("accounts:users")
    link = ""
    if request.session.pop(_LINK_FOR, None) == pk and not person.has_usable_password():
        path = links.password_path(person)
        link = settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)
    context = {"person": person, "form": form, "link": link, "days": settings.PASSWORD_RESET_TIMEOUT // 86_400}
    return render(request, "accounts/user.html", context)


@administrator_required
@require_POST
def reset_password(request: HttpRequest, pk: int) -> HttpResponse:
    with exclusively(request):
        person = get_object_or_404(User, pk=pk, is_active=True)
        if person == request.user:
            return redirect("accounts:password")
        administration.withdraw_password(person)
    record(request, "reset the password of", person.username)
    return _show_link_once(request, person)


@administrator_required
def deactivate(request: HttpRequest, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    if person == request.user:
        messages.error(request, _("You cannot deactivate your own account. Another administrator can."))
        return redirect("accounts:user", pk)
    if request.method != "POST":
        return render(request, "accounts/user_deactivate.html", {"person": person})
    with exclusively(request):
        administration.deactivate(person)
    record(request, "deactivated", person.username)
    messages.success(request, _("The account of %(name)s is deactivated.") % {"name": person})
    return redirect("accounts:users")


@administrator_required
@require_POST
def reactivate(request: HttpRequest, pk: int) -> HttpResponse:
    with exclusively(request):
        person = get_object_or_404(User, pk=pk)
        person.is_active = True
        person.save(update_fields=["is_active"])
    record(request, "reactivated", person.username)
    return _show_link_once(request, person)
