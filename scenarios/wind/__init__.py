"""From a file of wind speed or power to what a wind farm could deliver in each step of a run.

A file is understood as a `WindSource`, in m/s or MW. That becomes a `WindRecord` of shares of the
farm's capacity, from which each run cuts its `WindWindow`.
"""

from scenarios.wind.reading import read_wind as read_wind
from scenarios.wind.record import WindRecord as WindRecord
from scenarios.wind.spec import WindFile as WindFile
