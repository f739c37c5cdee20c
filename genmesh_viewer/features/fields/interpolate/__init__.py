"""The jump-preserving interpolant."""
