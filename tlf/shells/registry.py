"""Every shell, by its name in the spec. Importing this loads no plotting or modelling library."""

from tlf.shells import figures, models, tables
from tlf.shells.base import Shell

SHELLS: dict[str, type[Shell]] = {**tables.SHELLS, **figures.SHELLS, **models.SHELLS}
