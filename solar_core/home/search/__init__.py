"""The search for the best proposal, which Sizing, the adviser and the policy lab share."""
