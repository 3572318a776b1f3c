"""Real data to try setfdr on.

`myoblasts` ships with the package. The others are downloaded once, into the folder that the
environment variable SETFDR_CACHE names, or else into the user's cache folder.
"""

from setfdr.datasets.downloaded import airway, brain, p53, p53_sets
from setfdr.datasets.shipped import myoblasts

__all__ = ["airway", "brain", "myoblasts", "p53", "p53_sets"]
