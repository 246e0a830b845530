from tests.pages.routes import MEMBERS, Route

ROUTES = [Route("alloy_choice", "draft", get=MEMBERS)]
