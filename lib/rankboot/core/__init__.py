"""Arrays in, arrays out: ranks, scores, resampling, compiled kernels and random streams."""
