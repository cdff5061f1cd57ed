"""Processes that do all open-ended work, here or on a cluster, so that a timeout can really stop it."""
