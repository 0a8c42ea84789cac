import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from surnia.errors import LimitError
from surnia.serving import scheduler as module
from surnia.serving.scheduler import Turns
from surnia.serving.worker import Clock


@pytest.fixture(autouse=True)
def short_shares(monkeypatch):
    monkeypatch.setattr(module, "_SHARE", 0.02)


@contextmanager
def traffic(turns):
    """Quick turns, of which some are always waiting."""
    clock, taken = Clock(60, None), []

    def client():
        while True:
            turns.take(lambda: (time.sleep(0.002), taken.append(1)), clock)

    with ThreadPoolExecutor(3) as pool:
        clients = [pool.submit(client) for _ in range(3)]
        try:
            yield taken
        finally:
            clock.stop()
    assert all("cancelled" in str(each.exception()) for each in clients)


def until_stopped(turns):
    while True:
        time.sleep(0.002)
        turns.check()


def test_a_plan_that_was_slow_by_chance_does_not_starve():
    turns, attempts = Turns(), []

    def plan():
        attempts.append(len(taken))
        return until_stopped(turns) if len(attempts) < 3 else "planned"

    with traffic(turns) as taken:
        assert turns.take(plan, Clock(30, None)) == "planned"
    assert attempts[0] < attempts[1] < attempts[2]  # others were served in between


def test_an_endless_plan_ends_at_its_own_limit_and_at_no_one_elses():
    turns = Turns()
    with traffic(turns), pytest.raises(LimitError, match=r"time limit of 0\.5 s"):
        turns.take(lambda: until_stopped(turns), Clock(0.5, None))
    assert turns.take(lambda: turns.check() or "planned", Clock(30, None)) == "planned"


def test_work_that_all_need_does_not_give_way(monkeypatch):
    monkeypatch.setattr(module, "_SHARE", 0.01)
    turns, events = Turns(), []
    other = threading.Thread(target=turns.take, args=[lambda: events.append("other"), Clock(60, None)])

    def reopen():
        other.start()
        for _ in range(30):
            time.sleep(0.01)
            turns.check()
        events.append("reopened")

    turns.take(lambda: turns.for_all(reopen), Clock(60, None))
    other.join()
    assert events == ["reopened", "other"]
