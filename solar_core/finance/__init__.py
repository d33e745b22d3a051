"""Cash flows, loans, incentives, and the figures that summarise them."""
