"""What trees are made of, and their forms: nested, flat and numbered."""
