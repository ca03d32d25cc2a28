def test_no_two_callbacks_share_an_id(serve):
    """Dash would run only one of them, in silence. Those without outputs are known by their inputs."""
    ids = [callback["output"] for callback in serve().get("/_dash-dependencies").json]
    assert len(set(ids)) == len(ids) > 10
