"""The Study page: many searches at once, over station counts or over algorithms."""
