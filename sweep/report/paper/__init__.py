"""The tables and conclusions of Dimopoulos and Zalzala (1998), beside our results."""
