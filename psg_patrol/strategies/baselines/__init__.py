"""Markov chains from other papers, to compare with."""
