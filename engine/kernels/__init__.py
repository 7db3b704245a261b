"""The rules again, compiled by numba, on boards held as one 16-byte vector."""
