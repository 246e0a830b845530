from tests.pages.routes import ENGINEERS, SIGNED_IN, Route

ROUTES = [
    Route("calculate", "", SIGNED_IN, SIGNED_IN),
    Route("edit", "draft", ENGINEERS, ENGINEERS, lambda world: {"action": "save", "version": 1, "name": "Changed"}),
]
