"""The policy lab: two sets of rules, judged by all the studies at once."""
