"""Numbers in, numbers out: the plant model, its engines and the finance. The public names are in `caesgui.api`."""
