"""Rules for the job shop: their terminals, and how they are scored by simulation."""
