"""Claims about every mechanism. Searches propose families of tables, and `families` says what holds on one."""
