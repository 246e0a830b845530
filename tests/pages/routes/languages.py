from tests.pages.routes import ANYONE, Route

ROUTES = [Route("language", "", None, ANYONE, lambda world: {"language": "en"})]
