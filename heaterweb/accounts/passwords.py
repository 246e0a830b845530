"""Asking a signed-in user for the password again."""

from django.contrib.auth import authenticate
from django.http import HttpRequest
from django.views.decorators.debug import sensitive_variables

from heaterweb.accounts import lockout
from heaterweb.accounts.models import User


@sensitive_variables("password")
def confirm(request: HttpRequest, password: str) -> bool:
    """Whether `password` is the signed-in user's. A wrong one counts towards lock-out, and a locked account fails.

    Call it outside any transaction that a failure rolls back, and name the form's field `password`, which keeps
    its value out of the record of failures. Once the account is locked, the lock-out page replaces the response.
    """
    user = request.user
    if not isinstance(user, User) or authenticate(request, username=user.username, password=password) != user:
        return False
    lockout.clear(user)
    return True
