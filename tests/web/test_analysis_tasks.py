import json

import pytest

from sparehop import InputError
from sparehop.model.progress import no_progress
from sparehop.model.validation import validated
from sparehop.web.errors import TooLargeError
from sparehop.web.tasks import analysis
from sparehop.web.tasks.analysis import TASKS
from tests.analysis.cases import LFA_LOOP
from tests.support.networks import network

LFA = {"to": "d", "scheme": "lfa"}


def call(name, topology=LFA_LOOP, **fields):
    task = next(task for task in TASKS if task.name == name)
    response = task.run(validated(task.request, {"topology": topology.to_dict(), **fields}), no_progress)
    assert isinstance(response, task.response)
    return json.loads(response.model_dump_json())


def test_the_worst_scenario_of_a_sweep_can_be_shown_with_a_click():
    (worst,) = call("sweep", options=LFA, failures="routers", worst=1)["worst"]
    shown = call("forward", options=LFA | {"to": worst["destination"]}, failed=worst["failed"], follow=worst["source"])
    assert shown["outcomes"] == {"a": "looped", "b": "looped", "e": "down"}
    assert shown["used"] == [["l3", "a", 2], ["l3", "b", 2]]
    assert shown["packet"] == call("follow", options=LFA, failed=worst["failed"], source=worst["source"])
    assert call("whatif", options=LFA, failed=worst["failed"])["summary"] == worst["summary"]


def test_the_other_tasks_pass_their_options_on():
    assert call("load", options=LFA, failed={"routers": ["e"]}, uniform=3)["traffic"]["looped"] == 6
    assert call("compare", failures="links", sample=2, seed=4)["seed"] == 4
    assert len(call("advise", network("a-b b-c c-d"), links=2)["links"]) == 2
    assert "network,,,3,2,3," in call("report", options=LFA)["csv"]


@pytest.mark.parametrize("name", ["sweep", "compare"])
def test_the_estimate_foretells_a_refusal(name):
    bundle = network(" ".join(["a-b"] * 800))
    size = call("sweep-estimate", bundle, failures="link-pairs", comparing=name == "compare")
    assert size["too_large"]
    with pytest.raises(InputError, match=f"--sample {size['sample']} "):
        call(name, bundle, failures="link-pairs")
    assert not call("sweep-estimate", bundle, failures="links")["too_large"]


def test_a_click_needs_one_destination():
    with pytest.raises(InputError, match="options, to: is missing"):
        call("forward")


def test_every_task_that_fails_something_can_converge():
    request = {"options": LFA, "failed": {"routers": ["e"]}, "converged": True}
    assert call("forward", **request)["used"] == [["l3", "a", 1], ["l5", "b", 2]]
    assert call("follow", source="a", **request)["outcome"] == "rerouted"
    assert call("load", **request)["traffic"]["looped"] == 0
    swept = call("sweep", options=LFA, failures="routers", converged=True, capacity=4)
    assert (swept["summary"]["looped"], swept["load"]["growth"]) == (0, pytest.approx(4 / 3))


def test_the_pairs_of_a_failure_are_listed_on_request_unless_they_are_too_many(monkeypatch):
    request = {"options": LFA, "failed": {"routers": ["e"]}}
    assert "pairs" not in call("whatif", **request)
    assert [(p["source"], p["outcome"]) for p in call("whatif", pairs=True, **request)["pairs"]] == [
        ("a", "looped"),
        ("b", "looped"),
    ]
    monkeypatch.setattr(analysis, "MAX_LISTED_HOPS", 5)
    with pytest.raises(TooLargeError, match="ask for one destination"):
        call("whatif", pairs=True, **request)


def test_a_diff_takes_both_networks():
    assert call("diff", network("a-b b-c c-a"), old=network("a-b b-c").to_dict())["summary"]["gained"] == 3
