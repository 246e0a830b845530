from gettext import GNUTranslations
from io import BytesIO

import polib
from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in
from django.utils.translation import get_language, trans_real

from calcs.sheets import languages


def load_catalogues() -> None:
    """Give Django the messages of the pages. It reads only compiled catalogues, so they are compiled in memory."""
    for language in languages.TRANSLATED:
        compiled = polib.pofile(str(language.catalogue_path("pages"))).to_binary()
        trans_real.translation(language.code).merge(GNUTranslations(BytesIO(compiled)))


class LanguagesConfig(AppConfig):
    name = "heaterweb.languages"

    def ready(self) -> None:
        from heaterweb.languages.models import remember_on_signing_in

        load_catalogues()
        languages.follow(get_language)
        user_logged_in.connect(remember_on_signing_in)
