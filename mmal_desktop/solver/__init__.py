"""The search for plans: `search.search` and the four algorithms behind it."""
