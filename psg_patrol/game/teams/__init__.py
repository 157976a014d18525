"""The rules for several robots: who they are, their parts, the spaced loop and the bound."""
