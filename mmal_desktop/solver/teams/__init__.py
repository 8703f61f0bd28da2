"""Places people and tasks together, where each station has one person whose tasks' times add up."""
