"""From a proposed or given table to a witness that a reader can check: judged, shrunk and explained."""
