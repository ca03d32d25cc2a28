"""Our numbers beside the papers', the peers' and simulated truth. One module a subject, with `sections`."""
