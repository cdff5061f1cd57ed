"""From a claim to a verdict: sizes, engines, time limits and shrinking."""
