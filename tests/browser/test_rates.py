from selenium.webdriver import ActionChains


def test_a_drag_sets_the_period_of_etas(user):
    user.open("/aftershocks?view=etas&min-mag=6.5")
    whole = user.finding
    user.drag(".nsewdrag", (-90, 0), (0, 0), (90, 0))
    assert "1977" < user.query["fit-start"] < user.query["fit-end"] < "2017"
    assert user.finding != whole


def test_the_split_of_the_rate_change_is_typed_and_a_row_selects_its_circle(user):
    user.open("/?view=rate-change&min-mag=6.5")
    user.set("split", "2004-12-26")
    assert "2004-12-26" in user.finding
    user.click("tbody tr:nth-child(2)")
    assert len(user.query["circle"].split(",")) == 3


def test_a_click_on_the_curve_moves_the_split(user):
    user.open("/?view=rate-change&min-mag=6.5")
    before = user.finding
    curve = user.driver.find_elements("css selector", ".ql-chart:last-child .nsewdrag")[0]
    user.script("arguments[0].scrollIntoView({block: 'center', behavior: 'instant'})", curve)
    ActionChains(user.driver).move_to_element_with_offset(curve, 60, 0).pause(0.2).click().perform()
    user.until(lambda: "split" in user.query)
    user.settle()
    assert "1997" < user.query["split"] < "2012"
    assert user.query["split"][:4] in user.finding and user.finding != before
