"""Land and towns: for the offline map, and for examples that look like real regions."""
