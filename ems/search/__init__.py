"""Finds the best plan in a model, with as little of the solver's MIP as will do."""
