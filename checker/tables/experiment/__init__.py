"""The experiment of Aleksandrov, Ge and Walsh (2018): the three greedy mechanisms on random tables."""
