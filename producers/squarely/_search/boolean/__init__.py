"""The search of Mastrolilli's paper, for 0/1 variables: identities, the moment model, and both sides made exact."""
