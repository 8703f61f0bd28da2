"""The default search where a worker's time is a sum. docs/method.md describes it."""
