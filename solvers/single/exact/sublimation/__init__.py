"""Proofs for weighted lists."""
