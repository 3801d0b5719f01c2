"""From the identities to the moment model: its size, and its blocks in the free coordinates."""
