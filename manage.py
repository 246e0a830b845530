#!/usr/bin/env python3
"""Django's own commands, for developers. Users run `heaterweb`."""

import os
import sys

if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "heaterweb.settings")
    from django.conf import settings
    from django.core.management import execute_from_command_line

    from heaterweb.secret import make_private_folder

    make_private_folder(settings.DATA_DIR)
    execute_from_command_line(sys.argv)
