from scripts.released_names import public_names, recorded_names


def test_no_released_name_has_gone():
    recorded, current = recorded_names(), public_names()
    assert {"b", "b_error", "mc", "n"} <= recorded["json recurrence"]
    assert recorded.keys() <= current.keys()
    assert {
        place: words - current[place] for place, words in recorded.items() if words - current[place]
    } == {}
