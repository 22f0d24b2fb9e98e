"""The EMS that holds reserve against the errors of the wind forecast."""
