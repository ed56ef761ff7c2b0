# A function or class of your own. Further keys, as in +method.k=2, are its arguments.
_target_: ???  # MODULE.FUNCTION
