"""From a claim to its verdict: which engine works on which size, and what the answers add up to."""
