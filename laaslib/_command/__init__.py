"""The command: running notebooks, storing their results, and opening JupyterLab."""
