"""Many runs of `solve`: what to run, running it, keeping the results, and judging them."""
