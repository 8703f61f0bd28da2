"""The precedence diagram: where its boxes and links go, and how they are painted, on screen and on paper."""
