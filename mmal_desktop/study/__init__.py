"""Many runs: the comparison of algorithms and the sweep over station counts."""
