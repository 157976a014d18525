"""The drivers' links to Nav2 and tf."""
