import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from surnia.errors import LimitError
from surnia.serving import scheduler as module
from surnia.serving.scheduler import Scheduler
from surnia.serving.worker import RequestLimits


@pytest.fixture(autouse=True)
def short_quanta(monkeypatch):
    monkeypatch.setattr(module, "_QUANTUM", 0.02)


@contextmanager
def traffic(scheduler):
    """Quick jobs, of which some are always waiting."""
    limits, taken = RequestLimits(60, None), []

    def client():
        while True:
            scheduler.run(lambda: (time.sleep(0.002), taken.append(1)), limits)

    with ThreadPoolExecutor(3) as pool:
        clients = [pool.submit(client) for _ in range(3)]
        try:
            yield taken
        finally:
            limits.cancel()
    assert all("cancelled" in str(each.exception()) for each in clients)


def until_stopped(scheduler):
    while True:
        time.sleep(0.002)
        scheduler.check()


def test_a_plan_that_was_slow_by_chance_does_not_starve():
    scheduler, attempts = Scheduler(), []

    def plan():
        attempts.append(len(taken))
        return until_stopped(scheduler) if len(attempts) < 3 else "planned"

    with traffic(scheduler) as taken:
        assert scheduler.run(plan, RequestLimits(30, None)) == "planned"
    assert attempts[0] < attempts[1] < attempts[2]  # others were served in between


def test_an_endless_plan_ends_at_its_own_limit_and_at_no_one_elses():
    scheduler = Scheduler()
    with traffic(scheduler), pytest.raises(LimitError, match=r"time limit of 0\.5 s"):
        scheduler.run(lambda: until_stopped(scheduler), RequestLimits(0.5, None))
    assert scheduler.run(lambda: scheduler.check() or "planned", RequestLimits(30, None)) == "planned"


def test_work_that_all_need_does_not_give_way(monkeypatch):
    monkeypatch.setattr(module, "_QUANTUM", 0.01)
    scheduler, events = Scheduler(), []
    other = threading.Thread(target=scheduler.run, args=[lambda: events.append("other"), RequestLimits(60, None)])

    def reopen():
        other.start()
        for _ in range(30):
            time.sleep(0.01)
            scheduler.check()
        events.append("reopened")

    scheduler.run(lambda: scheduler.without_preemption(reopen), RequestLimits(60, None))
    other.join()
    assert events == ["reopened", "other"]
