"""Finding claim files and running them."""
