from playwright.sync_api import expect

from tests.browser.editor import DRAWN, square


def repairs_drawn(editor):
    return dict(editor.settle().page.evaluate(f"{DRAWN}.scene.tunnels.map(({{from, links}}) => [from, links])"))


def test_a_repair_is_drawn_as_a_path_and_a_followed_packet_is_wrapped_along_it(editor):
    editor.open_network(square())
    editor.field("Scheme").select_option("tunnel")
    expect(editor.headline).to_contain_text("3 of 3 covered")
    assert set(repairs_drawn(editor)) == {"b", "d"}
    editor.click(editor.router("b"))
    assert repairs_drawn(editor) == {"b": ["l2", "l3", "l4"]}
    expect(editor.side).to_contain_text("When its whole table is down: b → c → d → a")
    expect(editor.legend).to_contain_text("Repair")

    editor.button("Fail its primary").click()
    expect(editor.side).to_contain_text("Wrapped at b, and unwrapped at a")
    assert repairs_drawn(editor) == {"b": ["l2", "l3", "l4"]}


def test_the_inspector_names_a_pq_node(editor):
    editor.open_network(square())
    editor.field("Scheme").select_option("remote-lfa")
    editor.settle().click(editor.router("b"))
    expect(editor.side).to_contain_text("Its PQ node is d")


def test_the_menu_and_the_comparison_say_what_a_scheme_needs_and_what_carries_it(editor):
    editor.open_network(square())
    expect(editor.field("Scheme").locator("optgroup:has([value=tunnel])")).to_have_attribute("label", "Needs tunnels")
    editor.tab("Report")
    editor.button("Compare schemes").click()
    expect(editor.side.get_by_role("region", name="Tunnels")).to_contain_text("Exports to Linux and OpenFlow")
    expect(editor.side.get_by_role("region", name="TI-LFA", exact=True)).to_contain_text("has no configs")
    editor.button("Use Tunnels").click()
    expect(editor.field("Scheme")).to_have_value("tunnel")
