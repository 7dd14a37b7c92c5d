"""Also run against the installed package, by .ci/check-install."""

from playwright.sync_api import expect

from gvrp_ui.palette import DARK


def test_it_opens_on_a_checked_plan_over_bundled_land(visit):
    tab = visit(theme="dark").sees("carolinas-60").sees("✓ Checked")
    tab.wait_until(lambda: {DARK.land, DARK.water, *DARK.series[:3]} <= tab.map_colours())
    expect(tab.page.get_by_test_id("stApp")).to_have_css("background-color", "rgb(16, 23, 22)")
    box = tab.map.bounding_box()
    assert box["y"] + box["height"] <= 768


def test_each_page_opens_from_the_menu_and_the_plan_survives(visit):
    tab = visit().press("SA-swap", "radio").pick("Instance", "raleigh-15")
    tab.enter("Seed", 5).press("Solve").sees("seed 5")
    for page, sign in {"Experiments": "Which cooling factor?"}.items():
        tab.press(page, "link").sees(sign)
    tab.press("Solve", "link").sees("seed 5").sees("✓ Checked")
