"""Sites for a map that has none: few places from which its floor is seen."""
