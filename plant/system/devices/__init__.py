"""The device types, a file for each family. Importing a family registers its types."""

from plant.system.devices import (  # noqa: F401
    boundary,
    generators,
    heating,
    hydrogen,
    machinery,
    separation,
    storage,
    wells,
)
