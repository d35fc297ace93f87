from playwright.sync_api import expect

from sparehop import Demand, Topology
from tests.browser.editor import square

LAN = "192.0.2.0/24"


def announcing(*owners, **fields):
    topology = square(**fields).to_dict()
    for router in topology["routers"]:
        if router["id"] in owners:
            router["prefixes"] = [LAN]
    return Topology.model_validate(topology)


def test_prefixes_levels_and_a_drained_router_are_edited_and_bad_text_is_kept_out(editor, new_editor):
    editor.open_network(square())
    editor.click(editor.link("l2"))
    editor.fill("OSPF area or IS-IS level", "L1, 7")
    expect(editor.side.get_by_role("alert")).to_contain_text("not both")
    editor.fill("OSPF area or IS-IS level", "level-1")
    editor.click(editor.router("b"))
    editor.side.get_by_text("Prefixes and levels").click()
    editor.fill("Add prefixes", f"{LAN}, 10.0.0.300/8")
    expect(editor.side.get_by_role("alert")).to_contain_text("“10.0.0.300/8” is no prefix")
    editor.fill("Add prefixes", "192.0.2.9 255.255.255.0, 2001:DB8::/48")
    editor.fill(f"Metric of {LAN}", "20")
    editor.fill("Leaks between the levels", "none")
    editor.choose("Attached: a way out of level 1", "No")
    editor.field("Drained: carries nothing for others").check()
    for label in ("Drained", "Has prefixes", "Level 1"):
        expect(editor.legend).to_contain_text(label)
    editor.saved()

    saved = new_editor().open(editor.path).topology()
    prefixes = [{"prefix": LAN, "metric": 20}, {"prefix": "2001:db8::/48"}]
    assert (
        saved["routers"][1].items() >= {"prefixes": prefixes, "leaks": [], "attached": False, "transit": False}.items()
    )
    assert saved["links"][1]["area"] == "L1"


def test_a_demand_to_a_prefix_goes_with_its_last_owner(editor):
    editor.open_network(announcing("b", "c", demands=[Demand(source="a", target=LAN, amount=1)]))
    editor.click(editor.router("b"))
    editor.press("Delete")
    assert len(editor.topology()["demands"]) == 1
    editor.click(editor.router("c"))
    editor.button(f"Remove {LAN}").click()
    expect(editor.page.locator(".notice")).to_contain_text("Also removed 1 demand")
    assert "demands" not in editor.topology()
    editor.saved()


def test_a_copy_takes_no_prefix_from_its_original_and_does_not_hide_it(editor):
    editor.open_network(announcing("c"))
    editor.click(editor.router("c"))
    editor.press("Control+c", "Control+v")
    original, copy = editor.topology()["routers"][2::2]
    assert "prefixes" not in copy
    assert copy["x"] - original["x"] > 20
    editor.click(editor.router("c"))
    editor.press("Control+x", "Control+v")
    assert editor.topology()["routers"][-1]["prefixes"] == [{"prefix": LAN}]
