from tests.pages.routes import SIGNED_IN, Route

ROUTES = [
    Route("tokens", "", SIGNED_IN, SIGNED_IN, lambda world: {"name": "Script", "days": 30}),
    Route("token_revoke", post=SIGNED_IN),
]
