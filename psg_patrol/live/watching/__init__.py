"""Following the visits, and scoring them."""
