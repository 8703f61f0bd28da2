"""The compiled parts that all searches share."""
