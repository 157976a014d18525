"""Each setting once, typed. Flags, parameters, launch arguments and docs come from here."""
