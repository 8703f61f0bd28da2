"""The compiled part of a sequence's figures."""
