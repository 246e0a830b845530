from unittest import mock

import pytest

from heaterweb.cli import main
from tests.accounts.support import choose_password, signed_in


@pytest.fixture(autouse=True)
def _already_open():
    with mock.patch("heaterweb.cli.password.open_installation"):
        yield


def test_it_prints_a_link_that_sets_the_password(administrator, client, capsys, settings):
    assert main(["password", "Administrator"]) == 0
    choose_password(client, capsys.readouterr().out.strip().removeprefix(settings.BASE_URL))
    assert signed_in(client)


def test_an_unknown_name_lists_the_administrators(administrator, capsys):
    with pytest.raises(SystemExit):
        main(["password", "root"])
    assert "Administrators: administrator." in capsys.readouterr().err
