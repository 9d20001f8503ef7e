"""The chemistry and the radiation of hot gases."""
