"""Results gathered from the journal, and the measures and tests on them."""
