"""Signing in, and setting a password."""

from typing import Any, cast

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash, views
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from heaterweb.accounts import links, lockout, mail, sso, vault
from heaterweb.accounts.forms import ForgottenForm, PasswordChangeForm, SetupForm, SignInForm
from heaterweb.accounts.models import User
from heaterweb.accounts.views.sso import refusal

_BACKEND = "django.contrib.auth.backends.ModelBackend"


def _dead_link(request: HttpRequest) -> HttpResponse:
    return render(request, "accounts/dead_link.html", status=404)


class SignIn(views.LoginView):
    form_class = SignInForm
    template_name = "accounts/login.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(no_users=not User.objects.exists(), sso=bool(settings.OIDC_ISSUER), **kwargs)


class SetPassword(views.PasswordResetConfirmView):
    """Where a one-time link leads. A user of single sign-on goes on to the provider instead."""

    template_name = "accounts/set_password.html"
    token_generator = links.tokens
    success_url = "/"
    reset_url_token = "choose"
    post_reset_login = True
    post_reset_login_backend = _BACKEND

    def get_user(self, uidb64: str) -> User | None:
        user = super().get_user(uidb64)
        return user if user and user.is_active else None

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        user = cast(User, self.user)
        if not user.uses_sso:
            return super().get(request, *args, **kwargs)
        errand = {"invited": user.pk, "token": request.session[views.INTERNAL_RESET_SESSION_TOKEN]}
        try:
            return redirect(sso.begin(request, errand, afresh=True))
        except sso.SignOnError as error:
            return refusal(request, error)

    def render_to_response(self, context: dict[str, Any], **options: Any) -> HttpResponse:
        return super().render_to_response(context, **options) if self.validlink else _dead_link(self.request)

    @transaction.atomic
    def form_valid(self, form: Any) -> HttpResponse:
        # The form saves the whole account, and must not undo what an administrator has done since it was read.
        vault.lock_installation()
        form.user = self.get_user(self.kwargs["uidb64"])
        token = self.request.session[views.INTERNAL_RESET_SESSION_TOKEN]
        if not links.tokens.check_token(form.user, token) or form.user.uses_sso:
            return _dead_link(self.request)
        form.user.single_sign_on = False
        lockout.clear(form.user)
        messages.success(self.request, _("Your password is set."))
        return super().form_valid(form)


@login_not_required
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def setup(request: HttpRequest, token: str) -> HttpResponse:
    if not links.setup_token_is_valid(token):
        return _dead_link(request)
    form = SetupForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return render(request, "accounts/setup.html", {"form": form})
    with vault.locked():
        if not links.needs_administrator():
            return _dead_link(request)
        user = form.save()
    login(request, user, _BACKEND)
    messages.success(request, _("You are the administrator. Add your colleagues under “Users”."))
    return redirect("/")


@login_not_required
@require_http_methods(["GET", "HEAD", "POST"])
def forgotten(request: HttpRequest) -> HttpResponse:
    form = ForgottenForm(request.POST if request.method == "POST" else None) if settings.EMAIL_ENABLED else None
    if form is None or not form.is_valid():
        return render(request, "accounts/forgotten.html", {"form": form})
    mail.help_with_password(form.cleaned_data["name"])
    messages.success(request, _("If that account has a password and an e-mail address, a link is on its way to it."))
    return redirect("accounts:login")


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def change_password(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    form = PasswordChangeForm(request, user)
    if not form.is_valid():
        return render(request, "accounts/password.html", {"form": form})
    user.set_password(form.cleaned_data["new_password1"])
    user.save(update_fields=["password"])
    update_session_auth_hash(request, user)
    messages.success(request, _("Your password is changed. You are signed out everywhere else."))
    return redirect("accounts:password")
