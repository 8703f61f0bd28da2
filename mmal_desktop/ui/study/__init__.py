"""The comparison of algorithms, which only a menu leads to."""
