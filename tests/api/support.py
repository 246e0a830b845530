import json

from django.test import Client

from calcs.models import Token


class Caller:
    def __init__(self, user=None, secret=""):
        self.secret = Token.issue(user, "Test", 30) if user else secret
        self.client = Client(enforce_csrf_checks=True)

    def __call__(self, method, path, body=None, **query):
        content = body if isinstance(body, bytes) else b"" if body is None else json.dumps(body)
        headers = {"Authorization": f"Bearer {self.secret}"} if self.secret else {}
        address = f"/api/v1{path}"
        return self.client.generic(method, address, content, "application/json", headers=headers, query_params=query)


def fields(response):
    """The status of a refusal, and the fields that it names."""
    return response.status_code, [error["field"] for error in response.json()["errors"]]
