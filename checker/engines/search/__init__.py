"""Looking for a witness among many tables. A search can find one, but never show that there is none."""
