from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connections
from django.urls import reverse

PASSWORD = "radiant section 705"
NEW_PASSWORD = "convection bank 635"


def url(name, *args):
    return reverse(f"accounts:{name}", args=args)


def signed_in(client):
    return client.get(url("password")).status_code == 200


def sign_in(client, username, password=PASSWORD, **more):
    return client.post(url("login"), {"username": username, "password": password, **more})


def choose_password(client, link, password=NEW_PASSWORD):
    opened = client.get(link)
    if opened.status_code != 302:
        return opened
    return client.post(opened.url, {"new_password1": password, "new_password2": password})


def at_once(*tasks):
    barrier = Barrier(len(tasks))

    def run(task):
        barrier.wait()
        try:
            return task()
        finally:
            connections.close_all()

    with ThreadPoolExecutor(len(tasks)) as pool:
        return list(pool.map(run, tasks))
