"""Hashes that come from elsewhere: why one differs from ours."""
