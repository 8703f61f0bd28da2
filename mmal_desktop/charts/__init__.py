"""One function a chart, each filling a pyqtgraph PlotItem."""
