"""Charts, in pyqtgraph."""
