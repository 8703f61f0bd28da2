"""Figures and explanations as sentences, for the window, the terminal and the exports alike."""
