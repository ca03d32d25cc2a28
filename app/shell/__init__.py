"""What surrounds every page: the top bar, the side panel and the routing."""
