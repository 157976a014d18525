"""``minimax``: a Markov chain with memory states, optimised against the attacker itself."""
